// Package controlflow is Power and Sinclair's model of a Forth compiler ("A Formal
// Model of Forth Control Words in the Pi-Calculus"), made executable.
//
// Each process of the paper is a goroutine, and each of its channels is an
// unbuffered Go channel of the same name.
//
// The model shares no code with package forth, so a test uses it to judge that compiler
// on random programs with tangled control flow. To try more of them:
//
//	go test ./models/controlflow -run Judge -programs 5000
//
// # Departures from the paper
//
//   - A wrong, missing or unresolved control-flow item, or an empty stack, gives an
//     [Error]. In the paper it blocks a process or passes unseen. The stacks have extra
//     channels for this, and to show their contents.
//   - The dictionary answers look-ups while it adds a word, or Figure 12 would deadlock.
//   - Running off the end of a word returns, since the figures compile no final return.
//   - An immediate word runs as any code does. The paper ignores the calls, jumps and
//     postponed words in it, though its grammar allows them.
//   - A call finds the word that it was compiled with. The paper finds it by name when it
//     runs, so redefining a word would change older ones.
//   - An undefined word is an error, where the paper ignores it.
//   - CS-PICK copies only a dest, since an orig would get two labels.
//   - Numbers, stack words and names may stand outside definitions, as section 6.2 needs.
//   - Integers have 32 bits, true is -1 and / is floored, to agree with Beetle.
//   - L_2 appears on the stack at IF. Figure 14 has it a row early.
package controlflow
