package gomodule

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
)

func TestEveryEngineHasAConstructorOfItsOwn(t *testing.T) {
	seen := map[constructor]bool{}
	for _, kind := range append(engines.All(), engines.Reference()) {
		c, err := constructorOf(kind.Name)
		if err != nil || seen[c] {
			t.Errorf("%s: got %v, %v", kind.Name, c, err)
		}
		seen[c] = true
	}
}

func TestSavingLosesNothing(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	expect := func(f files, refused, want string) {
		t.Helper()
		if err := f.save(dir); (err != nil) != (refused != "") || err != nil && !strings.Contains(err.Error(), refused+" is not as") {
			t.Fatalf("got %v, want a refusal of %q", err, refused)
		}
		var got string
		for _, name := range []string{"a", "mine", "old/b"} {
			text, _ := os.ReadFile(filepath.Join(dir, name))
			got += string(text) + ","
		}
		if got != want {
			t.Fatalf("the files hold %q, want %q", got, want)
		}
	}
	write("mine", "m")
	expect(files{"a": []byte("1"), "mine": []byte("1")}, "mine", ",m,,")
	expect(files{"a": []byte("1"), "old/b": []byte("1")}, "", "1,m,1,")
	write("old/b", "edited")
	expect(files{"a": []byte("2")}, "old/b", "1,m,edited,")
	write("old/b", "1")
	expect(files{"a": []byte("2")}, "", "2,m,,")
	write(manifest, "mine")
	expect(files{"a": []byte("2")}, manifest, "2,m,,")
}
