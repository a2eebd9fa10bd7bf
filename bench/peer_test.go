package bench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestPeerDriver(t *testing.T) {
	needCommand(t, "gforth")
	for _, c := range []struct {
		name, source string
		repeatable   bool
		calls        int
		problem      string
	}{
		{"stack and output", `hex : main 1 -2 ." hi" ;`, true, 3, ""},
		{"wraps round", ": main 1 50 0 do 7 * loop ;", true, 3, ""},
		{"Windows text", "\ufeff: main\r\n5 ;\r\n", true, 2, ""},
		{"bye after loading", ": main 5 ; main . bye", true, 2, ""},
		{"whole file", "1 2 + dup .", false, 1, ""},
		{"whole file with bye", "7 . bye", false, 1, ""},
		{"less work the second time", "variable done : main done @ 0= if 999 0 do loop then 1 done ! ;", false, 1, ""},
		{"other result", ": main s\" beetle-sum\" ['] evaluate catch if 2drop 0 else drop 1 then ;", true, 1, "result is not"},
		{"other output", ": main s\" beetle-sum\" ['] evaluate catch if 2drop 0 else drop 1 then . ;", true, 1, "output differs"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "p.fs")
			if err := os.WriteFile(path, []byte(c.source), 0o600); err != nil {
				t.Fatal(err)
			}
			task, err := newPeerTask(t.Context(), mustStudy(t, path), plainEngine())
			if err != nil || task.repeatable != c.repeatable {
				t.Fatalf("task %+v, error %v", task, err)
			}
			s := &peerSubject{peer: Peer{"g", []string{"gforth"}}, task: task, dir: t.TempDir()}
			if err := s.place(); err != nil {
				t.Fatal(err)
			}
			if _, err := s.run(t.Context(), 0); err != nil {
				t.Errorf("loading alone: %v", err)
			}
			_, err = s.run(t.Context(), c.calls)
			if (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
				t.Errorf("error %v, want %q", err, c.problem)
			}
		})
	}
}

func TestCodeCopyingIsReadFromMetrics(t *testing.T) {
	for metrics, want := range map[string]string{
		"code size =        0\nmetric ls: 0\n": " without code copying",
		"code size =   412345\n":               " with code copying",
		"unrecognized option\n":                "",
	} {
		if got := copyingInMetrics(metrics); got != want {
			t.Errorf("%q gives %q, want %q", metrics, got, want)
		}
	}
}

func TestRunawayPeersAreStopped(t *testing.T) {
	for _, c := range []struct {
		command []string
		timeout time.Duration
		want    string
	}{
		{[]string{"yes"}, time.Minute, "printed too much"},
		{[]string{"sleep", "60"}, 50 * time.Millisecond, "did not finish in 50ms"},
	} {
		needCommand(t, c.command[0])
		if _, _, err := runBounded(t.Context(), c.command, nil, c.timeout, 1000); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: error %v, want %q", c.command, err, c.want)
		}
	}
}
