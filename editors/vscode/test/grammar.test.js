// @ts-check
// Runs the grammar in VS Code's own tokenizer.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const file = path.join(__dirname, "../syntaxes/macro64.tmLanguage.json");
const engine = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(engine).then(() => oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
});

/**
 * Each token that has a scope, as the last word of that and its text.
 * @param {string} source
 * @returns {Promise<string>}
 */
async function scopes(source) {
  const grammar = await registry.loadGrammar("source.macro64");
  assert(grammar);
  const found = [];
  let state = textmate.INITIAL;
  for (const line of source.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const { scopes, startIndex, endIndex } of tokens) {
      const scope = scopes[scopes.length - 1];
      const kind = /^(comment|string)/.exec(scope)?.[0] ?? scope.split(".").at(-2);
      if (!/^(source|punctuation)/.test(scope)) {
        found.push(`${kind}(${line.slice(startIndex, endIndex)})`);
      }
    }
  }
  return found.join(" ");
}

const CASES = [
  ["GO:: addq/v R1, #^XFF, sp ; sum", "label(GO) instruction(addq/v) register(R1) numeric(^XFF) register(sp) comment(; sum)"],
  ["10$: BEQ R31, 10$", "label(10$) instruction(BEQ) register(R31) label(10$)"],
  ["AND = OR+R32+X1", "other(AND) assignment(=)"],
  ["\t.IF_TRUE_FALSE", "directive(.IF_TRUE_FALSE)"],
  ["ADDQX R1", "macro(ADDQX) register(R1)"],
  ["SAY <a;b> ; c", "macro(SAY) comment(; c)"],
  [".ASCII /a;b/<10> ; c", "directive(.ASCII) string(/a;b/) numeric(10) comment(; c)"],
  [".ASCII /a/ - ; b\n /c/\nNOP", "directive(.ASCII) string(/a/) comment(; b) string(/c/) instruction(NOP)"],
  ['.PRINT "%INTEGER(N);"', 'directive(.PRINT) string(") lexical(%INTEGER) string((N);) string(")'],
  [".BYTE ^A/;/, 1.5E3", "directive(.BYTE) character(^A/;/) numeric(1.5E3)"],
  [".LONG 1, - ; a\nNOP, -\n  OR\nNOP", "directive(.LONG) numeric(1) comment(; a) instruction(NOP)"],
  ["$CALL F, ARGS=<A, -\n  B>\nNOP", "macro($CALL) instruction(NOP)"],
  ['.PRINT "open\nNOP', 'directive(.PRINT) string(") string(open) instruction(NOP)'],
];

for (const [source, expected] of CASES) {
  test(JSON.stringify(source), async () => assert.strictEqual(await scopes(source), expected));
}
