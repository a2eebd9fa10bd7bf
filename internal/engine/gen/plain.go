package gen

import (
	"regexp"
	"strconv"
	"text/template"
)

// writePlain writes one engine of engines/plain from design.tmpl. There is only
// a checked variant: the bounds checks of a slice cannot be turned off.
func writePlain(design string, translates bool) {
	templates := template.New(design + ".tmpl")
	if translates {
		template.Must(templates.ParseFiles("decoded.tmpl"))
	} else {
		template.Must(templates.New("shifted").Parse(shiftedTemplates))
	}
	template.Must(templates.ParseFiles(templates.Name()))
	(&engine{templates: templates, translates: translates, watches: translates, checked: true}).write(design + "_gen.go")
}

// PlainBody is Body for an engine whose registers are fields of vm, and whose
// memory is a slice. What no rule covers does not compile there.
func (s site) PlainBody() string {
	code := s.Body()
	for _, rule := range plainRules {
		code = rule.from.ReplaceAllString(code, rule.to)
	}
	return byteOffset.ReplaceAllStringFunc(code, func(offset string) string {
		bytes, _ := strconv.Atoi(offset[1:])
		return strconv.Itoa(bytes / 4)
	})
}

// byteOffset is how a rule marks a number of bytes that must become one of cells.
var byteOffset = regexp.MustCompile(`#\d+`)

// plainRules apply in order. The stack pointers and their limits become indexes
// of cells, as they would be by hand, so that a push needs no shift.
var plainRules = []struct {
	from *regexp.Regexp
	to   string
}{
	// The stacks, as a picture uses them. An @ keeps the later rules away.
	{regexp.MustCompile(`\*(?:s\.Mem|mem)\.Cell\(([sr]p)\)`), "vm.mem[@$1]"},
	{regexp.MustCompile(`\*(?:s\.Mem|mem)\.Cell\(([sr]p)([+-])(\d+)\)`), "vm.mem[@$1$2#$3]"},
	{regexp.MustCompile(`\b([sr]p) ([+-]=) (\d+)`), "@$1 $2 #$3"},
	{regexp.MustCompile(`\b([sr]p) > s\.[SR]PMin\+(\d+)`), "@$1 > @${1}Min+#$2"},
	{regexp.MustCompile(`\b([sr]p) > s\.[SR]PMin`), "@$1 > @${1}Min"},
	{regexp.MustCompile(`\b([sr]p)\+(\d+) < s\.[SR]PMax`), "@$1+#$2 < @${1}Max"},
	{regexp.MustCompile(`\b([sr]p) < s\.[SR]PMax`), "@$1 < @${1}Max"},

	// Memory. An index is written as its check is, which lets the compiler drop its own.
	{regexp.MustCompile(`\*mem\.Cell\(uint\((\w+)\)\)`), "vm.mem[core.CellIndex($1)]"},
	{regexp.MustCompile(`\*mem\.Cell\((\w+)\)`), "vm.mem[$1/4]"},
	{regexp.MustCompile(`\*mem\.Cell\(((?:[^()]|\(\w+\))+)\)`), "vm.mem[($1)/4]"},
	{regexp.MustCompile(`\*mem\.Byte\(uint\(addr\)\) = (.+)`), "cell, shift := &vm.mem[uint(addr)/4], addr%4*8\n*cell = *cell&^(0xFF<<shift) | uint32($1)<<shift"},
	{regexp.MustCompile(`\*mem\.Byte\(uint\(addr\)\)`), "byte(vm.mem[uint(addr)/4] >> (addr%4*8))"},
	{regexp.MustCompile(`s\.Marks\.At\(((?:[^()]|\([^()]+\))+)\)`), "vm.marks[$1]"},
	{regexp.MustCompile(` < s\.Size`), "/4 < s.Cells"},
	{regexp.MustCompile(`s\.Cells`), "uint(len(vm.mem))"},

	// The few instructions that see a stack pointer as an address.
	{regexp.MustCompile(`(?m)^([sr]p) = (.+)`), "@$1 = $2/4"},
	{regexp.MustCompile(`([^@])\b([sr]p)/4`), "$1@$2"},
	{regexp.MustCompile(`([^@])\b([sr]p)\b`), "$1@$2*4"},
	{regexp.MustCompile(`s\.SP(Min|Max)`), "@sp$1*4"},
	{regexp.MustCompile(`s\.RP(Min|Max)`), "@rp$1*4"},

	{regexp.MustCompile(`\b(ep|a|fuel)\b`), "@$1"},
	{regexp.MustCompile(`@`), "vm."},
}
