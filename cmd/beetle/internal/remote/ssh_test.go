package remote

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// With -G, ssh prints the settings that it would use, and connects to nothing.
func TestSettingsInEffect(t *testing.T) {
	if _, err := exec.LookPath("ssh"); err != nil {
		t.Skip("ssh is not installed")
	}
	config := filepath.Join(t.TempDir(), "config")
	if err := os.WriteFile(config, []byte(`
IgnoreUnknown SessionType,StdinNull,ForkAfterAuthentication
HostName 127.0.0.1
Host patient
  ConnectTimeout 90
  ServerAliveInterval 70
Host login
  RemoteCommand tmux attach
  RequestTTY force
  LocalForward 8080 127.0.0.1:80
  PermitLocalCommand yes
Host tunnel
  SessionType none
  StdinNull yes
  ForkAfterAuthentication yes
`), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][]string{
		"plain":   {"connecttimeout 20", "serveraliveinterval 15"},
		"patient": {"connecttimeout 90", "serveraliveinterval 70"},
		"login":   {"permitlocalcommand no", "requesttty false"},
		"tunnel":  {"connecttimeout 20"},
	} {
		command := Host{name, config}.command(t.Context(), "true")
		out, err := exec.CommandContext(t.Context(), command[0], slices.Insert(command[1:], 0, "-G")...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v: %s", name, err, out)
		}
		settings := strings.ReplaceAll(string(out), "\r", "")
		for _, line := range want {
			if !strings.Contains(settings, "\n"+line+"\n") {
				t.Errorf("%s lacks %q", name, line)
			}
		}
		for _, line := range []string{"remotecommand tmux", "localforward", "sessiontype none", "stdinnull yes", "forkafterauthentication yes"} {
			if strings.Contains(settings, "\n"+line) {
				t.Errorf("%s has %q", name, line)
			}
		}
	}
}
