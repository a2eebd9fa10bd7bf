//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// A screen is beetle running in a pseudo-terminal.
type screen struct {
	t        *testing.T
	cmd      *exec.Cmd
	terminal *os.File
	arrivals chan []byte
	unseen   []byte
}

func startInTerminal(t *testing.T, args ...string) *screen {
	t.Helper()
	return startAtHome(t, t.TempDir(), "beetle", args...)
}

// startAtHome keeps a command away from the real home directory.
func startAtHome(t *testing.T, home, command string, args ...string) *screen {
	t.Helper()
	s := &screen{t: t, cmd: exec.CommandContext(t.Context(), command, args...), arrivals: make(chan []byte, 1<<16)}
	s.cmd.Env = append(os.Environ(), "HOME="+home, "XDG_STATE_HOME=", "BEETLE_NO_HISTORY=", "ENV=", "PS1=shell: ")
	var err error
	if s.terminal, err = pty.Start(s.cmd); err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { s.terminal.Close() })
	go func() {
		defer close(s.arrivals)
		for {
			buffer := make([]byte, 4096)
			n, err := s.terminal.Read(buffer)
			if s.arrivals <- buffer[:n]; err != nil {
				return
			}
		}
	}()
	return s
}

// press types keys, and waits for each text in turn.
func (s *screen) press(keys string, texts ...string) {
	s.t.Helper()
	if _, err := s.terminal.WriteString(keys); err != nil {
		s.t.Fatal(err)
	}
	for _, text := range texts {
		for !bytes.Contains(s.unseen, []byte(text)) {
			select {
			case more, open := <-s.arrivals:
				if s.unseen = append(s.unseen, more...); open {
					continue
				}
			case <-time.After(30 * time.Second):
			}
			s.t.Fatalf("after %.80q, wanted %q, but the screen has %q", keys, text, s.unseen)
		}
		_, s.unseen, _ = bytes.Cut(s.unseen, []byte(text))
	}
}

func (s *screen) expectEnd(status int) {
	s.t.Helper()
	if err := s.cmd.Wait(); s.cmd.ProcessState.ExitCode() != status {
		s.t.Errorf("ended with %v, want status %d", err, status)
	}
}

func TestPrompt(t *testing.T) {
	const up, left, ctrlC, ctrlD = "\x1b[A", "\x1b[D", "\x03", "\x04"
	s := startInTerminal(t, "run")
	s.press("", "> ")
	s.press(": square\r", "| ")
	s.press("dup\t* ;\r", "ok\r\n> ")
	s.press("7 square .\r", "49  ok\r\n> ")
	s.press(up+strings.Repeat(left, 9)+"0\r", "4900  ok\r\n> ")
	s.press("oops\r", "oops: undefined word\r\n> ")
	s.press("discarded"+ctrlC+"2 square .\r", "4  ok\r\n> ")
	s.press(": spin 6 square . cr begin again ;\r", "ok\r\n> ")
	for range 2 {
		s.press("spin\r", "36 ")
		s.press(ctrlC, "interrupted\r\n> ")
	}
	s.press("8 square . pad 9 accept pad swap type\r", "64 ")
	s.press("text\r", "text\r\ntext ok\r\n> ")
	s.press("9 square . pad 9 accept\r", "81 ")
	s.press(ctrlC, "interrupted\r\n> ")
	s.press("3 square . key .\r", "9 ")
	s.press("a", "97  ok\r\n> ")
	s.press(ctrlD)
	s.expectEnd(0)
}

func TestEveryFormOfAKey(t *testing.T) {
	s := startInTerminal(t, "run")
	s.press("", "> ")
	for home, end := range map[string]string{"[H": "[F", "OH": "OF", "[1~": "[4~", "[7~": "[8~"} {
		s.press("2 -\x1b"+home+"9 \x1b"+end+" .\r", "7  ok\r\n> ")
	}
	for _, wordLeft := range []string{"[1;5D", "[1;3D", "b", "OD\x1bOD\x1bOD"} {
		s.press("1 234\x1b"+wordLeft+"5\x05 + .\r", "5235  ok\r\n> ")
	}
	s.press("4\x1bOP\x1b[[A\x1b[15;2~\x1b[7$\x1b[200~2\x1b[201~ .\x1b\r", "42  ok\r\n> ")
}

func TestSuspending(t *testing.T) {
	const ctrlZ = "\x1a"
	s := startAtHome(t, t.TempDir(), "sh", "-i")
	s.press("", "shell: ")
	s.press("beetle run\r", "> ")
	s.press("6 * .\x01"+ctrlZ, "shell: ")
	s.press("echo $((5 * 5))\r", "25\r\n", "shell: ")
	s.press("fg\r", "> 6 * .")
	s.press("7 \r", "42  ok\r\n> ")
	for _, wait := range []string{"", "begin 1 ms key? until"} {
		s.press(": x key? . "+wait+" key . ; x\r", "\n0 ")
		s.press(ctrlZ, "shell: ")
		s.press("stty icanon; fg\r", "beetle run")
		s.press("a", "97  ok\r\n> ")
	}
	s.press("bye\r", "shell: ")
	s.press("exit\r")
	s.expectEnd(0)
}

func TestHistoryBetweenRuns(t *testing.T) {
	home := t.TempDir()
	for _, c := range []struct{ command, keys, want string }{
		{"beetle run", "6 7 * .\r", "42  ok"},
		{"beetle run --sandbox .", "1 .\r", "1  ok"},
		{"BEETLE_NO_HISTORY=1 beetle run", "2 .\r", "2  ok"},
		{"echo '3 .' | beetle run; beetle run", "\x1b[A\r", "42  ok"},
	} {
		s := startAtHome(t, home, "sh", "-c", c.command)
		s.press("", "> ")
		s.press(c.keys, c.want, "> ")
		s.press("\x04")
		s.expectEnd(0)
	}
	if got, err := os.ReadFile(filepath.Join(home, ".local/state/beetle/history")); string(got) != "6 7 * .\n" {
		t.Errorf("the history is %q, %v", got, err)
	}
}

func TestPollingForKeys(t *testing.T) {
	s := startInTerminal(t, "run", "-e", `: x key? . ." go" begin 1 ms key? until ekey k-up = . ." name:" pad 9 accept . ; x`)
	s.press("", "0 go")
	s.press("\x1b[A", "-1 name:")
	s.press("abc\r", "abc\r\n3 ")
	s.expectEnd(0)
}

func TestTimeoutWhileWaitingForInput(t *testing.T) {
	s := startInTerminal(t, "run", "--timeout", "100ms", "-e", "key")
	s.press("", "the timeout of 100ms has passed")
	s.expectEnd(1)
}

func TestDebuggerInATerminal(t *testing.T) {
	s := startInTerminal(t, "debug", "-e", ": spin 6 7 * . cr begin again ; spin")
	s.press("", "=> spin", "(beetle) ")
	s.press("continue\r", "42 ")
	s.press("\x03", "interrupted", "=> spin+", "(beetle) ")
	s.press("quit\r")
	s.expectEnd(0)
}
