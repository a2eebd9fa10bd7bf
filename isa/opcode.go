// Package isa describes bForth, the instruction set of the Beetle virtual
// processor, and converts between bForth and text.
//
// A cell holds up to four one-byte opcodes, which run from the least
// significant byte up. An operand either fills the rest of its instruction's
// cell (an immediate form) or has a cell of its own (a long form).
package isa

import (
	"fmt"
	"strings"
)

// An Opcode is the byte that selects an instruction.
type Opcode uint8

// The 92 instructions, in the order of their opcodes.
const (
	Next Opcode = iota
	Dup
	Drop
	Swap
	Over
	Rot
	MinusRot
	Tuck
	Nip
	Pick
	Roll
	QDup
	ToR
	RFrom
	RFetch
	Less
	Greater
	Equal
	NotEqual
	ZeroLess
	ZeroGreater
	ZeroEqual
	ZeroNotEqual
	ULess
	UGreater
	Zero
	One
	MinusOne
	Cell
	MinusCell
	Plus
	Minus
	SwapMinus
	OnePlus
	OneMinus
	CellPlus
	CellMinus
	Star
	Slash
	Mod
	SlashMod
	USlashMod
	SSlashRem
	TwoSlash
	Cells
	Abs
	Negate
	Max
	Min
	Invert
	And
	Or
	Xor
	LShift
	RShift
	OneLShift
	OneRShift
	Fetch
	Store
	CFetch
	CStore
	PlusStore
	SPFetch
	SPStore
	RPFetch
	RPStore
	Branch
	BranchI
	QBranch
	QBranchI
	Execute
	FetchExecute
	Call
	CallI
	Exit
	Do
	Loop
	LoopI
	PlusLoop
	PlusLoopI
	Unloop
	J
	Literal
	LiteralI
	Throw
	Halt
	Create
	Lib
	OS
	Link
	Run
	Step

	// NextFF is NEXT again: it is what a negative cell decays to.
	NextFF Opcode = 0xFF
)

// Count is the number of instructions. Opcodes from Count to FEh are illegal.
const Count = int(Step) + 1

// Operand says what an instruction's operand is and where it lies.
type Operand uint8

// The kinds of operand.
const (
	NoOperand        Operand = iota
	LongLiteral              // a value in the cell at EP
	ImmediateLiteral         // a value in the rest of A
	LongTarget               // an absolute address in the cell at EP
	ImmediateTarget          // a signed count of cells from EP, in the rest of A
)

// Info describes an instruction.
//
// In and Out count the items that it takes from and leaves on the data stack,
// and RIn and ROut do so for the return stack. Where the effect depends on the
// data they give the fixed part: PICK and ROLL count only u, ?DUP is shown for
// zero, the loops for another pass, and LIB, OS and LINK without their routine.
type Info struct {
	Name      string
	In, Out   int
	RIn, ROut int
	Operand   Operand
}

var instructions = [Count]Info{
	Next:         {Name: "NEXT"},
	Dup:          {Name: "DUP", In: 1, Out: 2},
	Drop:         {Name: "DROP", In: 1},
	Swap:         {Name: "SWAP", In: 2, Out: 2},
	Over:         {Name: "OVER", In: 2, Out: 3},
	Rot:          {Name: "ROT", In: 3, Out: 3},
	MinusRot:     {Name: "-ROT", In: 3, Out: 3},
	Tuck:         {Name: "TUCK", In: 2, Out: 3},
	Nip:          {Name: "NIP", In: 2, Out: 1},
	Pick:         {Name: "PICK", In: 1, Out: 1},
	Roll:         {Name: "ROLL", In: 1},
	QDup:         {Name: "?DUP", In: 1, Out: 1},
	ToR:          {Name: ">R", In: 1, ROut: 1},
	RFrom:        {Name: "R>", Out: 1, RIn: 1},
	RFetch:       {Name: "R@", Out: 1, RIn: 1, ROut: 1},
	Less:         {Name: "<", In: 2, Out: 1},
	Greater:      {Name: ">", In: 2, Out: 1},
	Equal:        {Name: "=", In: 2, Out: 1},
	NotEqual:     {Name: "<>", In: 2, Out: 1},
	ZeroLess:     {Name: "0<", In: 1, Out: 1},
	ZeroGreater:  {Name: "0>", In: 1, Out: 1},
	ZeroEqual:    {Name: "0=", In: 1, Out: 1},
	ZeroNotEqual: {Name: "0<>", In: 1, Out: 1},
	ULess:        {Name: "U<", In: 2, Out: 1},
	UGreater:     {Name: "U>", In: 2, Out: 1},
	Zero:         {Name: "0", Out: 1},
	One:          {Name: "1", Out: 1},
	MinusOne:     {Name: "-1", Out: 1},
	Cell:         {Name: "CELL", Out: 1},
	MinusCell:    {Name: "-CELL", Out: 1},
	Plus:         {Name: "+", In: 2, Out: 1},
	Minus:        {Name: "-", In: 2, Out: 1},
	SwapMinus:    {Name: ">-<", In: 2, Out: 1},
	OnePlus:      {Name: "1+", In: 1, Out: 1},
	OneMinus:     {Name: "1-", In: 1, Out: 1},
	CellPlus:     {Name: "CELL+", In: 1, Out: 1},
	CellMinus:    {Name: "CELL-", In: 1, Out: 1},
	Star:         {Name: "*", In: 2, Out: 1},
	Slash:        {Name: "/", In: 2, Out: 1},
	Mod:          {Name: "MOD", In: 2, Out: 1},
	SlashMod:     {Name: "/MOD", In: 2, Out: 2},
	USlashMod:    {Name: "U/MOD", In: 2, Out: 2},
	SSlashRem:    {Name: "S/REM", In: 2, Out: 2},
	TwoSlash:     {Name: "2/", In: 1, Out: 1},
	Cells:        {Name: "CELLS", In: 1, Out: 1},
	Abs:          {Name: "ABS", In: 1, Out: 1},
	Negate:       {Name: "NEGATE", In: 1, Out: 1},
	Max:          {Name: "MAX", In: 2, Out: 1},
	Min:          {Name: "MIN", In: 2, Out: 1},
	Invert:       {Name: "INVERT", In: 1, Out: 1},
	And:          {Name: "AND", In: 2, Out: 1},
	Or:           {Name: "OR", In: 2, Out: 1},
	Xor:          {Name: "XOR", In: 2, Out: 1},
	LShift:       {Name: "LSHIFT", In: 2, Out: 1},
	RShift:       {Name: "RSHIFT", In: 2, Out: 1},
	OneLShift:    {Name: "1LSHIFT", In: 1, Out: 1},
	OneRShift:    {Name: "1RSHIFT", In: 1, Out: 1},
	Fetch:        {Name: "@", In: 1, Out: 1},
	Store:        {Name: "!", In: 2},
	CFetch:       {Name: "C@", In: 1, Out: 1},
	CStore:       {Name: "C!", In: 2},
	PlusStore:    {Name: "+!", In: 2},
	SPFetch:      {Name: "SP@", Out: 1},
	SPStore:      {Name: "SP!", In: 1},
	RPFetch:      {Name: "RP@", Out: 1},
	RPStore:      {Name: "RP!", In: 1},
	Branch:       {Name: "BRANCH", Operand: LongTarget},
	BranchI:      {Name: "BRANCHI", Operand: ImmediateTarget},
	QBranch:      {Name: "?BRANCH", In: 1, Operand: LongTarget},
	QBranchI:     {Name: "?BRANCHI", In: 1, Operand: ImmediateTarget},
	Execute:      {Name: "EXECUTE", In: 1, ROut: 1},
	FetchExecute: {Name: "@EXECUTE", In: 1, ROut: 1},
	Call:         {Name: "CALL", ROut: 1, Operand: LongTarget},
	CallI:        {Name: "CALLI", ROut: 1, Operand: ImmediateTarget},
	Exit:         {Name: "EXIT", RIn: 1},
	Do:           {Name: "(DO)", In: 2, ROut: 2},
	Loop:         {Name: "(LOOP)", RIn: 2, ROut: 2, Operand: LongTarget},
	LoopI:        {Name: "(LOOP)I", RIn: 2, ROut: 2, Operand: ImmediateTarget},
	PlusLoop:     {Name: "(+LOOP)", In: 1, RIn: 2, ROut: 2, Operand: LongTarget},
	PlusLoopI:    {Name: "(+LOOP)I", In: 1, RIn: 2, ROut: 2, Operand: ImmediateTarget},
	Unloop:       {Name: "UNLOOP", RIn: 2},
	J:            {Name: "J", Out: 1, RIn: 3, ROut: 3},
	Literal:      {Name: "(LITERAL)", Out: 1, Operand: LongLiteral},
	LiteralI:     {Name: "(LITERAL)I", Out: 1, Operand: ImmediateLiteral},
	Throw:        {Name: "THROW"},
	Halt:         {Name: "HALT", In: 1},
	Create:       {Name: "(CREATE)", Out: 1},
	Lib:          {Name: "LIB", In: 1},
	OS:           {Name: "OS"},
	Link:         {Name: "LINK", In: 1},
	Run:          {Name: "RUN", In: 4, Out: 1},
	Step:         {Name: "STEP", In: 4, Out: 1},
}

// Info describes op, or reports false if op is illegal.
func (op Opcode) Info() (Info, bool) {
	switch {
	case op == NextFF:
		return instructions[Next], true
	case int(op) < Count:
		return instructions[op], true
	}
	return Info{}, false
}

// String returns the instruction's name.
func (op Opcode) String() string {
	if info, ok := op.Info(); ok {
		return info.Name
	}
	return fmt.Sprintf("illegal(%02Xh)", uint8(op))
}

var opcodeByName = func() map[string]Opcode {
	byName := make(map[string]Opcode, Count)
	for op, info := range instructions {
		byName[info.Name] = Opcode(op)
	}
	return byName
}()

// Lookup finds an instruction by its name, in either case.
func Lookup(name string) (Opcode, bool) {
	op, ok := opcodeByName[strings.ToUpper(name)]
	return op, ok
}
