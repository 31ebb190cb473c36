//! Stores the open documents, and dispatches each message to its handler.

use crate::features::{self, File, LuaDocument};
use crate::lines::Lines;
use example_lua::parser::lua;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::*;
use serde_json::Value;
use std::collections::HashMap;

/// The code and the message of an error response.
type RequestError = (ErrorCode, String);

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Starting,
    Running,
    ShutDown,
}

/// The client capabilities on which responses depend.
#[derive(Default)]
struct ClientSupport {
    has_code_action_literals: bool,
    has_hierarchical_symbols: bool,
    folding_range_limit: Option<u64>,
}

impl ClientSupport {
    /// Reads single properties of the parameters of `initialize`, since a server must ignore values that it does not know.
    fn from_params(params: &Value) -> Result<Self, RequestError> {
        if !params["capabilities"].is_object() {
            return Err((ErrorCode::InvalidParams, "`capabilities` must be an object".to_owned()));
        }
        let features = &params["capabilities"]["textDocument"];
        Ok(ClientSupport {
            has_code_action_literals: features["codeAction"]["codeActionLiteralSupport"].is_object(),
            has_hierarchical_symbols: features["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            folding_range_limit: features["foldingRange"]["rangeLimit"].as_u64(),
        })
    }
}

#[derive(Default)]
pub struct Server {
    phase: Phase,
    client: ClientSupport,
    /// The open documents, by URI.
    documents: HashMap<String, LuaDocument>,
}

fn build_capabilities(client: &ClientSupport) -> ServerCapabilities {
    let legend = SemanticTokensLegend { token_types: features::TOKEN_TYPES.to_vec(), token_modifiers: Vec::new() };
    let tokens =
        SemanticTokensOptions { legend, full: Some(SemanticTokensFullOptions::Bool(true)), ..Default::default() };
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
        code_action_provider: Some(client.has_code_action_literals.into()),
        document_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        completion_provider: Some(CompletionOptions::default()),
        ..Default::default()
    }
}

fn invalid_params_error(error: serde_json::Error) -> RequestError {
    (ErrorCode::InvalidParams, error.to_string())
}

fn not_open_error(uri: &Uri) -> RequestError {
    (ErrorCode::InvalidParams, format!("{} is not open", uri.as_str()))
}

/// Deserializes the parameters of the request `R`, calls `handler`, and serializes the result.
fn call_handler<R: request::Request>(
    params: Value,
    handler: impl FnOnce(R::Params) -> Result<R::Result, RequestError>,
) -> Result<Value, RequestError> {
    serde_json::to_value(handler(serde_json::from_value(params).map_err(invalid_params_error)?)?)
        .map_err(invalid_params_error)
}

impl Server {
    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    fn get_file(&self, uri: &Uri) -> Result<File<'_>, RequestError> {
        self.documents.get(uri.as_str()).map(File::new).ok_or_else(|| not_open_error(uri))
    }

    pub fn handle_request(&mut self, Request { id, method, params }: Request) -> Response {
        match self.dispatch_request(&method, params) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn dispatch_request(&mut self, method: &str, params: Value) -> Result<Value, RequestError> {
        match (self.phase, method) {
            (Phase::Starting, request::Initialize::METHOD) => {
                self.client = ClientSupport::from_params(&params)?;
                self.phase = Phase::Running;
                Ok(serde_json::json!({ "capabilities": build_capabilities(&self.client) }))
            }
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".to_owned())),
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned())),
            (_, request::Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, "the server is already initialized".to_owned()))
            }
            (_, request::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, request::CodeActionRequest::METHOD) => call_handler::<request::CodeActionRequest>(params, |params| {
                let uri = &params.text_document.uri;
                let file = self.get_file(uri)?;
                let is_requested = params.context.only.is_none_or(|kinds| {
                    kinds.contains(&CodeActionKind::QUICKFIX) || kinds.contains(&CodeActionKind::EMPTY)
                });
                let has_fixes = is_requested && self.client.has_code_action_literals;
                Ok(Some(if has_fixes { file.quick_fixes(uri, params.range) } else { Vec::new() }))
            }),
            (_, request::DocumentSymbolRequest::METHOD) => {
                call_handler::<request::DocumentSymbolRequest>(params, |params| {
                    let uri = &params.text_document.uri;
                    let outline = self.get_file(uri)?.outline();
                    if self.client.has_hierarchical_symbols {
                        return Ok(Some(outline.into()));
                    }
                    Ok(Some(features::flatten_symbols(outline, uri, None).into()))
                })
            }
            (_, request::FoldingRangeRequest::METHOD) => {
                call_handler::<request::FoldingRangeRequest>(params, |params| {
                    let mut folds = self.get_file(&params.text_document.uri)?.folds();
                    folds.truncate(self.client.folding_range_limit.map_or(usize::MAX, |limit| limit as usize));
                    Ok(Some(folds))
                })
            }
            (_, request::SemanticTokensFullRequest::METHOD) => {
                call_handler::<request::SemanticTokensFullRequest>(params, |params| {
                    Ok(Some(self.get_file(&params.text_document.uri)?.semantic_tokens().into()))
                })
            }
            (_, request::Completion::METHOD) => call_handler::<request::Completion>(params, |params| {
                let cursor = params.text_document_position;
                Ok(Some(self.get_file(&cursor.text_document.uri)?.completions(cursor.position).into()))
            }),
            _ => Err((ErrorCode::MethodNotFound, format!("this server has no method `{method}`"))),
        }
    }

    /// Returns the notification to send back, if any. An invalid notification has no response, so its error is logged.
    pub fn handle_notification(&mut self, Notification { method, params }: Notification) -> Option<Message> {
        if self.phase != Phase::Running {
            return None;
        }
        let reply = match self.synchronize_document(&method, params) {
            Ok(diagnostics) => Notification::new(notification::PublishDiagnostics::METHOD.to_owned(), diagnostics?),
            Err((_, cause)) => {
                let entry = LogMessageParams { typ: MessageType::ERROR, message: format!("{method}: {cause}") };
                Notification::new(notification::LogMessage::METHOD.to_owned(), entry)
            }
        };
        Some(reply.into())
    }

    /// Applies a change to the set of open documents, and returns the diagnostics of the affected one.
    fn synchronize_document(
        &mut self,
        method: &str,
        params: Value,
    ) -> Result<Option<PublishDiagnosticsParams>, RequestError> {
        let (uri, version) = match method {
            notification::DidOpenTextDocument::METHOD => {
                let item = serde_json::from_value::<DidOpenTextDocumentParams>(params)
                    .map_err(invalid_params_error)?
                    .text_document;
                self.documents.insert(item.uri.to_string(), lua::chunk::document(item.text));
                (item.uri, Some(item.version))
            }
            notification::DidChangeTextDocument::METHOD => {
                let params: DidChangeTextDocumentParams =
                    serde_json::from_value(params).map_err(invalid_params_error)?;
                let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
                let document = self.documents.get_mut(uri.as_str()).ok_or_else(|| not_open_error(&uri))?;
                for change in params.content_changes {
                    let text = document.text();
                    document.edit(change.range.map_or(0..text.len(), |it| Lines::new(text).offsets(it)), &change.text);
                }
                (uri, Some(version))
            }
            notification::DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<DidCloseTextDocumentParams>(params)
                    .map_err(invalid_params_error)?
                    .text_document
                    .uri;
                self.documents.remove(uri.as_str());
                (uri, None)
            }
            _ => return Ok(None),
        };
        let diagnostics = self.get_file(&uri).map(|file| file.diagnostics()).unwrap_or_default();
        Ok(Some(PublishDiagnosticsParams { uri, diagnostics, version }))
    }
}
