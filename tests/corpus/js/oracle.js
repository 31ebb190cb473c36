// For each line `{ text, module, query }`, prints a line with acorn's error, or else with the result that `query` names.
// The argument is acorn's directory.
const acorn = require(process.argv[2]);

function countNodes(value, counts) {
  if (value instanceof acorn.Node) {
    const type = value.regex ? "RegularExpression" : value.type;
    counts[type] = (counts[type] || 0) + 1;
  }
  if (value instanceof acorn.Node || Array.isArray(value)) {
    for (const child of Object.values(value)) countNodes(child, counts);
  }
  return counts;
}

// A JSON replacer that omits offsets and raw text, and reads `(a, b), c` as `a, b, c`.
function normalizeNode(key, value) {
  if (key === "start" || key === "end" || key === "raw" || key === "directive") return undefined;
  if (key === "key" && !this.computed) return String(value.name ?? value.value);
  if (key === "expressions" && this.type === "SequenceExpression") {
    while (value[0].type === "SequenceExpression") value = [...value[0].expressions, ...value.slice(1)];
  }
  return value;
}

// acorn counts UTF-16 units, and Rust counts bytes.
function byteRanges(text, tokens) {
  let unit = 0;
  let byte = 0;
  const advance = (to) => {
    byte += Buffer.byteLength(text.slice(unit, to));
    unit = to;
    return byte;
  };
  return tokens.filter(({ start, end }) => start < end).map(({ start, end }) => [advance(start), advance(end)]);
}

function handleRequest({ text, module, query }) {
  const tokens = [];
  try {
    const tree = acorn.parse(text, { ecmaVersion: 2017, sourceType: module ? "module" : "script", onToken: tokens });
    if (query === "tokens") return { tokens: byteRanges(text, tokens) };
    if (query === "counts") return { counts: countNodes(tree, {}) };
    if (query === "tree") return { tree: JSON.stringify(tree, normalizeNode) };
    return {};
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return { error: error.message };
  }
}

require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(handleRequest(JSON.parse(line)))));
