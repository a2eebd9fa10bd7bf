package main

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
	"github.com/tetratelabs/wazero/sys"
)

// It shows the saved heap and stack, an argument and its input, and is hot enough to be compiled.
const (
	shipped       = `cell allocate throw constant p  42 p !  99  : main  p ? .  1 arg type  key emit  0 100000 0 do i xor 1+ loop 0<> .  7 halt ;`
	shippedOutput = "42 99 --onex-1 "
)

func TestWindowsExecutablesEndInExe(t *testing.T) {
	for _, c := range [][3]string{{"a", "windows", "a.exe"}, {"a.1", "windows", "a.1.exe"}, {"a.EXE", "windows", "a.EXE"}, {"a", "linux", "a"}} {
		if got := executableName(c[0], c[1]); got != c[2] {
			t.Errorf("%v: got %s", c, got)
		}
	}
}

func buildShipped(t *testing.T, flags ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "beetle", append([]string{"build", "-e", shipped}, flags...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

func runShipped(t *testing.T, command ...string) (output string, status int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], append(command[1:], "--one")...)
	cmd.Stdin = strings.NewReader("x")
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(out), cmd.ProcessState.ExitCode()
}

// Not parallel: a process that another test starts could hold the file open for writing.
func TestACopyNeverTurnsIntoBeetle(t *testing.T) {
	path := executableName(filepath.Join(t.TempDir(), "prog"), runtime.GOOS)
	buildShipped(t, "-o", path)
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		file   []byte
		output string
		status int
	}{
		"longer":  {append(file, make([]byte, 10000)...), shippedOutput, 7},
		"shorter": {file[:len(file)-1], "is missing or damaged\n", 1},
	} {
		path := executableName(filepath.Join(t.TempDir(), name), runtime.GOOS)
		if err := os.WriteFile(path, c.file, 0o777); err != nil {
			t.Fatal(err)
		}
		if output, status := runShipped(t, path); !strings.HasSuffix(output, c.output) || status != c.status {
			t.Errorf("%s: got %q and status %d", name, output, status)
		}
	}
}

// goIn runs go with no network and no module cache.
func goIn(t *testing.T, dir string, env []string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	cmd.Env = append(append(cmd.Environ(), "GOPROXY=off", "GOWORK=off", "GOMODCACHE="+t.TempDir()), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("go %v: %v: %s", args, err, out)
	}
	return string(out)
}

func TestAGoModuleImportsOnlyItsEngine(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	buildShipped(t, "--go", dir, "--engine", "token")
	imports := goIn(t, dir, []string{"CGO_ENABLED=1"}, "list", "-deps")
	if !strings.Contains(imports, "/tokenthread\n") {
		t.Errorf("the engine is not among\n%s", imports)
	}
	for _, unwanted := range []string{"native", "fused", "register", "wazero", "cobra", "runtime/cgo"} {
		if strings.Contains(imports, unwanted) {
			t.Errorf("it imports %s", unwanted)
		}
	}
	goIn(t, dir, nil, "mod", "tidy", "-diff") // which looks at every platform
}

func TestAGoModuleRunsEverywhere(t *testing.T) {
	if os.Getenv("CI") != "true" || runtime.GOOS != "linux" {
		t.Skip("slow: runs on Linux if CI=true")
	}
	t.Parallel()
	first, dir := filepath.Join(t.TempDir(), "first"), filepath.Join(t.TempDir(), "moved")
	buildShipped(t, "--go", first)
	if err := os.Rename(first, dir); err != nil {
		t.Fatal(err)
	}
	// In a workspace the carried packages have no version, and so share the build cache with ours.
	workspace := []string{"GOWORK=" + filepath.Join(dir, "go.work")}
	goIn(t, dir, workspace, "work", "init", ".", "third_party/github.com/beetlelab/beetle")
	for _, target := range []struct{ os, arch, runner string }{
		{"linux", runtime.GOARCH, "env"}, {"linux", "arm64", "qemu-aarch64"}, {"linux", "s390x", "qemu-s390x"}, {"wasip1", "wasm", ""},
	} {
		t.Run(target.os+"-"+target.arch, func(t *testing.T) {
			if _, err := exec.LookPath(cmp.Or(target.runner, "go")); err != nil {
				t.Skip(err)
			}
			path := filepath.Join(t.TempDir(), "prog")
			goIn(t, dir, append(workspace, "GOOS="+target.os, "GOARCH="+target.arch), "build", "-o", path)
			file, err := os.ReadFile(path)
			if err != nil || len(file) >= 8e6 {
				t.Fatalf("%d bytes, %v", len(file), err)
			}
			var output string
			var status int
			if target.runner == "" {
				output, status = runWASI(t, file)
			} else {
				output, status = runShipped(t, target.runner, path)
			}
			if output != shippedOutput || status != 7 {
				t.Errorf("got %q and status %d", output, status)
			}
		})
	}
}

func runWASI(t *testing.T, module []byte) (output string, status int) {
	t.Helper()
	host := wazero.NewRuntimeWithConfig(t.Context(), wazero.NewRuntimeConfigInterpreter()) // which starts sooner
	defer host.Close(t.Context())
	wasi_snapshot_preview1.MustInstantiate(t.Context(), host)
	var out bytes.Buffer
	_, err := host.InstantiateWithConfig(t.Context(), module,
		wazero.NewModuleConfig().WithArgs("prog", "--one").WithStdin(strings.NewReader("x")).WithStdout(&out).WithStderr(&out))
	exit, ok := errors.AsType[*sys.ExitError](err)
	if !ok {
		t.Fatalf("%v: %s", err, &out)
	}
	return out.String(), int(exit.ExitCode())
}
