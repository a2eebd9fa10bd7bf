// Package minimal is the machine of M. Patel's "Moving towards a minimal Forth
// architecture" (1990), at the level of register transfers. It has eight
// primitives and call; derived.fs builds the rest of Forth from them.
// Memory is at most 1,048,576 cells, and each stack 65,536.
//
// # Departures from the paper
//
// Our copy is a poor scan of a translation, so we took its ideas and wrote the words afresh.
//
//   - The words +, * and /MOD take a step for each bit. The paper counts by ones, which would leave
//     most inputs untestable.
//   - < and > look at the signs first, since the paper's difference can overflow.
//   - /MOD is floored, and cells have 32 bits and byte addresses, to agree with Beetle. The
//     paper rounds towards zero, and has 16 bits in its text and 32 in its annex.
//   - EXIT pops the return stack into ip, as in the annex. The text has ir.
//   - A return to address 0 stops the machine, where the annex adds a tenth instruction, HALT.
//   - The compiler is Go, not Forth run by a host system. It lays down calls of (LITERAL),
//     (BRANCH) and the like, so what runs is still only the nine instructions.
package minimal
