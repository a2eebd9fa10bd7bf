package routines

var (
	oneBlock  = []Block{{0, 1}}
	twoBlocks = []Block{{0, 1}, {2, 3}}
	moved     = []Block{{0, 2}}
)

// The routines that a compiler may do in line.
const (
	UMStar = First + 1 + iota
	MStar
	UMSlashMod
	SMSlashRem
	FMSlashMod
	StarSlashMod
	StarSlash
)

// IsArithmetic reports whether n is one of those.
func IsArithmetic(n uint32) bool { return n >= UMStar && n <= StarSlash }

// everyday is in the order of its numbers: add to the end only.
var everyday = []Routine{
	{Name: "present", Run: func(*Host) {}},

	{Name: "um*", In: 2, Out: 2, Run: unsignedProduct},
	{Name: "m*", In: 2, Out: 2, Run: signedProduct},
	{Name: "um/mod", In: 3, Out: 2, Run: divideUnsigned},
	{Name: "sm/rem", In: 3, Out: 2, Run: divideSymmetric},
	{Name: "fm/mod", In: 3, Out: 2, Run: divideFloored},
	{Name: "*/mod", In: 3, Out: 2, Run: scaleWithRemainder},
	{Name: "*/", In: 3, Out: 1, Run: scale},

	{Name: "move", In: 3, Reads: moved, Length: 2, Run: move},
	{Name: "cmove", In: 3, Reads: moved, Length: 2, Run: moveUpwards},
	{Name: "cmove>", In: 3, Reads: moved, Length: 2, Run: moveDownwards},
	{Name: "fill", In: 3, Length: 1, Run: fill},
	{Name: "compare", In: 4, Out: 1, Reads: twoBlocks, Length: 1, Run: compare},
	{Name: "search", In: 4, Out: 3, Reads: twoBlocks, Length: 1, Run: search},

	{Name: "type", In: 2, Out: 2, Reads: oneBlock, Length: 1, Run: typeText},
	{Name: "keys", In: 2, Out: 1, Slow: true, Run: keys},
	{Name: "split-line", In: 3, Out: 1, Run: splitLine},
	{Name: "write", In: 4, Out: 1, Reads: oneBlock, Length: 1, Run: write},
	{Name: "flush-output", Slow: true, Run: flushOutput},
}
