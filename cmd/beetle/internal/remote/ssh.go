package remote

import (
	"context"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// adjustments gives the option to add for a line that "ssh -G" prints. So the user's
// own timeouts stand, and an older ssh is given no option that it does not know.
var adjustments = map[string]string{
	"connecttimeout none":         "ConnectTimeout=20",
	"serveraliveinterval 0":       "ServerAliveInterval=15",
	"sessiontype none":            "SessionType=default",
	"sessiontype subsystem":       "SessionType=default",
	"stdinnull yes":               "StdinNull=no",
	"forkafterauthentication yes": "ForkAfterAuthentication=no",
}

// command runs a script, which has no single quote, whatever the login shell is.
func (h Host) command(ctx context.Context, script string) []string {
	return slices.Concat([]string{"ssh"}, h.options(ctx), []string{"--", h.Name, "sh -c '" + script + "'"})
}

// options turn off what an alias may do for the sake of a login.
func (h Host) options(ctx context.Context) []string {
	options := []string{"-T", "-o", "RemoteCommand=none", "-o", "ClearAllForwardings=yes", "-o", "PermitLocalCommand=no"}
	if h.Config != "" {
		options = append(options, "-F", h.Config)
	}
	query := exec.CommandContext(ctx, "ssh", slices.Concat(options, []string{"-G", "--", h.Name})...)
	query.WaitDelay = time.Second
	settings, _ := query.Output() // connecting will fail in the same way, and say why
	for line := range strings.Lines(string(settings)) {
		if option, found := adjustments[strings.TrimSpace(line)]; found {
			options = append(options, "-o", option)
		}
	}
	return options
}
