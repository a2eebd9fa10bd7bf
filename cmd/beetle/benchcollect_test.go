package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/cmd/beetle/internal/collect"
)

// A loopbackLab is an sshd with its own keys, and an ssh configuration with the
// hosts "good", "foreign" (an emulated arm64) and "down" (a closed port).
type loopbackLab struct{ config, remoteTemp string }

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Skip(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func writeTestFile(t *testing.T, path, text string) string {
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o700)); err != nil {
		t.Fatal(err)
	}
	return path
}

func startLoopbackLab(t *testing.T) loopbackLab {
	const sshd = "/usr/sbin/sshd"
	for _, program := range []string{sshd, "ssh", "ssh-keygen"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
	if testing.Short() {
		t.Skip("starts sshd")
	}
	if os.Getuid() == 0 && runtime.GOOS == "linux" {
		// Debian's sshd needs this empty folder, which its service makes at boot.
		if err := os.MkdirAll("/run/sshd", 0o755); err != nil {
			t.Skip(err)
		}
	}
	dir, temp, port := t.TempDir(), t.TempDir(), freePort(t)
	for _, key := range []string{"host", "user"} {
		if out, err := exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", filepath.Join(dir, key)).CombinedOutput(); err != nil {
			t.Fatalf("ssh-keygen: %v: %s", err, out)
		}
	}
	writeTestFile(t, filepath.Join(dir, "bin", "uname"), "#!/bin/sh\necho ${LAB_UNAME:-$(PATH=/usr/bin:/bin uname -sm)}\n")
	// The foreign host is this one, with the program that it is sent wrapped in an emulator.
	writeTestFile(t, filepath.Join(dir, "bin", "login"), `#!/bin/sh
exec sh -c "$(printf %s "$SSH_ORIGINAL_COMMAND" | sed "s|exec ./beetle|exec ${LAB_UNAME:+emulate} ./beetle|")"
`)
	writeTestFile(t, filepath.Join(dir, "bin", "emulate"), `#!/bin/sh
mv beetle beetle.arm64 && printf '#!/bin/sh\nexec qemu-aarch64 "$0.arm64" "$@"\n' > beetle && chmod +x beetle && exec "$@"
`)
	server := exec.CommandContext(t.Context(), sshd, "-D", "-e", "-f", writeTestFile(t, filepath.Join(dir, "sshd_config"), fmt.Sprintf(`
ListenAddress 127.0.0.1:%d
HostKey %[2]s/host
AuthorizedKeysFile %[2]s/user.pub
AuthenticationMethods publickey
PidFile none
StrictModes no
PermitUserRC no
AcceptEnv LAB_UNAME
ForceCommand %[2]s/bin/login
SetEnv HOME=%[2]s TMPDIR=%[3]s PATH=%[2]s/bin:/usr/bin:/bin
`, port, dir, temp)))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		conn, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", port))
		if err == nil {
			conn.Close()
			break
		}
		if time.Since(start) > 10*time.Second {
			t.Fatalf("sshd did not start: %v", err)
		}
	}
	return loopbackLab{writeTestFile(t, filepath.Join(dir, "ssh_config"), fmt.Sprintf(`
Host down
  Port %d
Host good
  RemoteCommand echo a login
  PermitLocalCommand yes
  LocalCommand echo beetle-answer: local
Host foreign
  SetEnv LAB_UNAME="Linux aarch64"
Host *
  HostName 127.0.0.1
  Port %[2]d
  IdentityFile %[3]s/user
  IdentitiesOnly yes
  IdentityAgent none
  UserKnownHostsFile %[3]s/known_hosts
  StrictHostKeyChecking accept-new
  BatchMode yes
`, freePort(t), port, dir)), temp}
}

// watchedLog calls cancel when a line contains the trigger.
type watchedLog struct {
	text    strings.Builder
	trigger string
	cancel  func()
}

func (w *watchedLog) Write(p []byte) (int, error) {
	if w.trigger != "" && bytes.Contains(p, []byte(w.trigger)) {
		w.cancel()
	}
	return w.text.Write(p)
}

// collectUntil runs bench on one engine, interrupting it at a line of its log.
func collectUntil(t *testing.T, trigger string, args ...string) (results, log string, err error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stdout bytes.Buffer
	stderr := &watchedLog{trigger: trigger, cancel: cancel}
	root := newRootCommand()
	root.SetArgs(append([]string{"bench", "--engines", "token", "-o", "-"}, args...))
	root.SetOut(&stdout)
	root.SetErr(stderr)
	err = root.ExecuteContext(ctx)
	return stdout.String(), stderr.text.String(), err
}

// samplesBy counts a workload's samples under each value of the keys.
func samplesBy(results, workload string, keys ...string) map[string]int {
	counts, values := map[string]int{}, make([]string, len(keys))
	sample := regexp.MustCompile(`^BenchmarkProgram/workload=` + workload + `/engine=token(-\d+)?\t`)
	for line := range strings.Lines(results) {
		key, value, _ := strings.Cut(line, ":")
		if i := slices.Index(keys, key); i >= 0 {
			values[i] = strings.TrimSpace(value)
		} else if sample.MatchString(line) {
			counts[strings.Join(values, " ")]++
		}
	}
	return counts
}

func TestHosts(t *testing.T) {
	lab := startLoopbackLab(t)
	run := func(t *testing.T, trigger string, args ...string) (string, string, error) {
		results, log, err := collectUntil(t, trigger, append([]string{"--ssh-config", lab.config}, args...)...)
		if left, _ := os.ReadDir(lab.remoteTemp); len(left) > 0 {
			t.Errorf("left on the host: %v", left)
		}
		return results, log, err
	}
	t.Run("one fails", func(t *testing.T) {
		t.Chdir(t.TempDir())
		const odd = `-a 'b" $(c);.fs`
		writeTestFile(t, odd, `s" lib/part.fs" included`)
		writeTestFile(t, "lib/part.fs", ": main 9999 0 do loop ;")
		results, log, err := run(t, "", "--host", "down", "--host", "good", "--count", "2", "--send", "lib", "--", odd)
		got := fmt.Sprint(samplesBy(results, `_a_\S+`, "host"))
		if !errors.Is(err, collect.ErrHostFailed) || got != "map[good:2]" || !strings.Contains(log, "down: failed: ") {
			t.Errorf("samples %s, error %v, log:\n%s", got, err, log)
		}
	})
	t.Run("code, input and arguments", func(t *testing.T) {
		const code = `key 'k' <> throw  next-arg s" a, -b" compare throw  20000000 allot`
		input := writeTestFile(t, filepath.Join(t.TempDir(), "in put"), "k")
		results, log, err := run(t, "", "--host", "good", "--count", "1", "-e", code, "--input", input, "--memory", "32M", "--args", "a, -b")
		if err != nil || !strings.Contains(results, "BenchmarkFirstRun/workload=code/") {
			t.Errorf("error %v, results:\n%s\nlog:\n%s", err, results, log)
		}
	})
	t.Run("interrupted", func(t *testing.T) {
		results, log, err := run(t, "round 2", "--host", "good", "--workloads", "fib", "--count", "500")
		if n := samplesBy(results, "fib", "host")["good"]; !errors.Is(err, context.Canceled) || n < 1 || n > 100 {
			t.Errorf("%d samples, error %v, log:\n%s", n, err, log)
		}
	})
	t.Run("cross-built", func(t *testing.T) {
		skipRebuildingOutsideCI(t)
		if _, err := exec.LookPath("qemu-aarch64"); err != nil {
			t.Skip("qemu-aarch64 is not installed")
		}
		results, log, err := run(t, "", "--host", "foreign", "--workloads", "fib", "--count", "1")
		if got := fmt.Sprint(samplesBy(results, "fib", "host", "goarch")); err != nil || got != "map[foreign arm64:1]" {
			t.Errorf("samples %s, error %v, log:\n%s", got, err, log)
		}
	})
	t.Run("layouts", func(t *testing.T) {
		skipRebuildingOutsideCI(t)
		results, log, err := run(t, "", "--host", "good", "--layouts", "2", "--workloads", "fib", "--count", "1")
		if got := fmt.Sprint(samplesBy(results, "fib", "host", "layout")); err != nil || got != "map[good 1:1 good 2:1]" {
			t.Errorf("samples %s, error %v, log:\n%s", got, err, log)
		}
	})
}

func skipRebuildingOutsideCI(t *testing.T) {
	if os.Getenv("CI") == "" {
		t.Skip("compiles everything again, which takes a minute or two; set CI=true to run it")
	}
}

func TestLayoutsTakeTurnsAndSurviveInterruption(t *testing.T) {
	skipRebuildingOutsideCI(t)
	results, log, err := collectUntil(t, "round 3 of", "--layouts", "2", "--workloads", "fib", "--count", "500")
	got := samplesBy(results, "fib", "layout")
	if !errors.Is(err, context.Canceled) || got["1"] < 2 || got["1"] > 100 || max(got["1"]-got["2"], got["2"]-got["1"]) > 1 {
		t.Errorf("samples %v, error %v, log:\n%s", got, err, log)
	}
}

func TestAgainstMeasuresBothSides(t *testing.T) {
	skipRebuildingOutsideCI(t)
	if err := exec.Command("git", "rev-parse", "HEAD").Run(); err != nil {
		t.Skipf("needs git and a clone: %v", err)
	}
	results, log, err := collectUntil(t, "", "--against", "HEAD", "--workloads", "fib", "--count", "2")
	counts := slices.Collect(maps.Values(samplesBy(results, "fib", "commit")))
	if turns := samplesBy(results, "fib", "turns"); err != nil || !slices.Equal(counts, []int{2, 2}) || len(turns) != 1 || turns[""] > 0 {
		t.Errorf("error %v, results:\n%s\nlog:\n%s", err, results, log)
	}
}

func TestParsePeer(t *testing.T) {
	peer, err := parsePeer(`my="C:\My Forth\f.exe"  -e 'include {}' "" $x`)
	if want := []string{`C:\My Forth\f.exe`, "-e", "include {}", "", "$x"}; err != nil || peer.Name != "my" || !slices.Equal(peer.Command, want) {
		t.Errorf("got %q (error %v), want %q", peer, err, want)
	}
}
