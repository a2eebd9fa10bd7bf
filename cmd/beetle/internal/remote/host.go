// Package remote measures on other machines, through the system's ssh.
//
// The remote shell sees only fixed scripts. Arguments and files reach the copy
// of beetle there as data on its standard input, so no name can become code.
package remote

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"
	"unicode"

	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
	"github.com/beetlelab/beetle/internal/worker"
)

// Flag is the hidden flag that makes "beetle bench" call [Serve].
const Flag = "serve"

const (
	alphanumerics = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	// answerMark sets a script's answer apart from whatever login scripts print.
	answerMark = "beetle-answer:"
)

// A Host is a destination as ssh takes it.
type Host struct {
	Name   string
	Config string // a file for ssh's -F, or empty
}

// Check refuses a name that ssh could take for an option, or pass to a shell
// through a ProxyCommand.
func (h Host) Check() error {
	odd := func(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune(alphanumerics+"._-@:/[]%+", r) }
	if h.Name == "" || h.Name[0] == '-' || strings.Contains(h.Name, "@-") || strings.ContainsFunc(h.Name, odd) {
		return fmt.Errorf("%q is not a host: use [USER@]HOST or ssh://[USER@]HOST:PORT", h.Name)
	}
	return nil
}

// ask runs a script and returns what it prints after answerMark.
func (h Host) ask(ctx context.Context, script string, input io.Reader) (string, error) {
	var stderr bytes.Buffer
	command := h.command(ctx, script)
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdin, cmd.Stderr, cmd.WaitDelay = input, &stderr, time.Second
	out, err := cmd.Output()
	_, answer, found := strings.Cut(string(out), answerMark)
	if err != nil || !found {
		lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
		cause := strings.TrimSpace(lines[len(lines)-1])
		if cause == "" && err != nil {
			cause = err.Error()
		}
		return "", worker.Blame(ctx, fmt.Errorf("%s", cmp.Or(cause, "it did not run the command")))
	}
	answer, _, _ = strings.Cut(answer, "\n")
	return strings.TrimSpace(answer), nil
}

// Platform asks the host what it is.
func (h Host) Platform(ctx context.Context) (rebuild.Platform, error) {
	uname, err := h.ask(ctx, "echo "+answerMark+" $(uname -sm)", nil)
	if err != nil {
		return rebuild.Platform{}, err
	}
	return parseUname(uname)
}

func parseUname(uname string) (rebuild.Platform, error) {
	system, machine, _ := strings.Cut(strings.ToLower(uname), " ")
	switch system {
	case "linux", "darwin", "freebsd", "netbsd", "openbsd":
	default:
		return rebuild.Platform{}, fmt.Errorf("unsupported system %q", uname)
	}
	switch machine {
	case "x86_64":
		machine = "amd64"
	case "aarch64":
		machine = "arm64"
	case "i386", "i486", "i586", "i686":
		machine = "386"
	case "armv7l", "armv8l":
		machine = "arm"
	case "loongarch64":
		machine = "loong64"
	case "amd64", "arm64", "ppc64", "ppc64le", "riscv64", "s390x":
	default:
		return rebuild.Platform{}, fmt.Errorf("unsupported architecture %q", uname)
	}
	return rebuild.Platform{OS: system, Arch: machine}, nil
}

// Run copies program to a temporary folder on the host, has it do the job, and
// removes the folder.
func (h Host) Run(ctx context.Context, program string, job Job, results io.Writer, log func(string)) error {
	request, err := json.Marshal(job)
	if err != nil {
		return err
	}
	file, err := os.Open(program)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	// A copy that is cut off looks like a short file, and is removed.
	dir, err := h.ask(ctx, fmt.Sprintf(`d=$(mktemp -d "${TMPDIR:-/tmp}/beetle.XXXXXXXX") || exit; `+
		`if cat >"$d/beetle" && [ $(wc -c <"$d/beetle") -eq %d ] && chmod +x "$d/beetle"; `+
		`then echo %s "$d"; else rm -rf "$d"; exit 1; fi`, info.Size(), answerMark), file)
	if err != nil {
		return err
	}
	// Only the random part of the name is taken from the host's answer.
	_, suffix, _ := strings.Cut(dir[strings.LastIndex(dir, "/")+1:], "beetle.")
	if suffix == "" || strings.Trim(suffix, alphanumerics) != "" {
		return fmt.Errorf("mktemp gave the unexpected name %q", dir)
	}
	locate := `d="${TMPDIR:-/tmp}/beetle.` + suffix + `"; `
	script := locate + `trap : HUP INT TERM PIPE; (cd "$d" && TMPDIR=$PWD exec ./beetle bench --` + Flag + `); s=$?; rm -rf "$d"; exit $s`
	// The script has cleaned up if it ever ran, which the first output shows.
	heard := &witness{w: results}
	if err = worker.Run(ctx, h.command(ctx, script), request, heard, log); err != nil && !heard.written {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		if _, err := h.ask(ctx, locate+`rm -rf "$d" && echo `+answerMark, nil); err != nil {
			log(fmt.Sprintf("warning: %s may be left behind: %v", dir, err))
		}
	}
	return err
}

// A witness passes on a job's results, without what login scripts print first.
type witness struct {
	w       io.Writer
	written bool
}

func (w *witness) Write(line []byte) (int, error) {
	if w.written {
		return w.w.Write(line)
	}
	w.written = bytes.HasSuffix(line, []byte(answerMark+"\n"))
	return len(line), nil
}
