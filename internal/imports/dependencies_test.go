package imports_test

import (
	"os"
	"regexp"
	"slices"
	"testing"
)

func TestTheManualListsEveryDependency(t *testing.T) {
	modules := func(path, pattern string) (found []string) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(text, -1) {
			found = append(found, string(match[1]))
		}
		slices.Sort(found)
		return found
	}
	required := modules("../../go.mod", `(?m)^(?:\t|require )(\S+) v\d`)
	listed := modules("../../docs/dependencies.md", "(?m)^\\| `(\\S+)` \\| \\S+ \\| \\S")
	if len(required) == 0 || !slices.Equal(required, listed) {
		t.Errorf("go.mod requires\n%q\nbut docs/dependencies.md gives licences for\n%q", required, listed)
	}
}
