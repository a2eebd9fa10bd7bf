package main

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"testing"

	"github.com/beetlelab/beetle/engines"
)

func TestPerfMapNamesHotWords(t *testing.T) {
	if err := engines.Unavailable()["native"]; err != nil || runtime.GOOS != "linux" {
		t.Skip("needs Linux and native: ", err)
	}
	cmd := newRunCommand()
	cmd.SetIn(new(bytes.Buffer))
	cmd.SetErr(new(bytes.Buffer))
	cmd.SetArgs([]string{"--perf-map", "--engine", "native", "-e", ": spin 0 4000000 0 do i + loop drop ; spin"})
	if err := cmd.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	path := fmt.Sprintf("/tmp/perf-%d.map", os.Getpid())
	defer os.Remove(path)
	if text, err := os.ReadFile(path); !regexp.MustCompile(`(?m)^[0-9a-f]+ [0-9a-f]+ spin\+\d+$`).Match(text) {
		t.Errorf("the map is %q (error %v)", text, err)
	}
}
