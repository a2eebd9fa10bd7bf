package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/against"
	"github.com/beetlelab/beetle/cmd/beetle/internal/collect"
	"github.com/beetlelab/beetle/cmd/beetle/internal/remote"
	"github.com/beetlelab/beetle/internal/turns"
	"github.com/beetlelab/beetle/internal/worker"
)

const maxLayouts = 100

func addCollectFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Bool("peers", false, "also measure the installed gforth-fast, gforth, gforth-itc and pforth")
	flags.StringArray("peer", nil, "also measure another Forth, given as `'NAME=COMMAND {}'`, where {} is a file (repeatable)")
	flags.Int("layouts", 0, "rebuild with `N` linker layouts and take --count samples of each")
	flags.StringArray("host", nil, "measure on `USER@HOST` through ssh, instead of here (repeatable)")
	flags.StringArray("send", nil, "also send the hosts this file or folder `PATH` (repeatable)")
	flags.String("ssh-config", "", "give ssh this configuration `FILE`")
	flags.String("source", "", "rebuild from the clone in `DIR` (default: the one around here, or the one built from)")
	flags.String("against", "", "measure the working tree by turns with this git `REVISION`, and say what changed")
	flags.String("fail-over", "", "with --against, fail if the working tree is slower by over this `percentage`, such as 5%")
	flags.Int(worker.TurnsFlag, 0, "")
	flags.Lookup(worker.TurnsFlag).Hidden = true
	for _, name := range []string{worker.Flag, remote.Flag, against.OfferFlag} {
		flags.Bool(name, false, "")
		flags.Lookup(name).Hidden = true
	}
}

// A collection is the flags of a run of bench, which may use other builds or other machines.
type collection struct {
	flags   *pflag.FlagSet
	opts    bench.Options
	layouts int
	log     func(string)
}

func (c *collection) on(flag string) bool { return c.text(flag) == "true" }

func (c *collection) text(flag string) string { return c.flags.Lookup(flag).Value.String() }

func (c *collection) list(flag string) []string {
	return c.flags.Lookup(flag).Value.(pflag.SliceValue).GetSlice()
}

// takeSamples measures wherever the flags say, and writes the samples to w.
func takeSamples(cmd *cobra.Command, w io.Writer, opts bench.Options, progress *benchProgress) (err error) {
	ctx := cmd.Context()
	c := &collection{flags: cmd.Flags(), opts: opts, log: func(line string) { fmt.Fprintln(progress.w, line) }}
	if c.layouts, err = c.flags.GetInt("layouts"); err != nil {
		return err
	}
	if c.flags.Changed("layouts") && (c.layouts < 1 || c.layouts > maxLayouts) {
		return usageErrorf("--layouts must be from 1 to %d, not %d", maxLayouts, c.layouts)
	}
	for _, text := range c.list("peer") {
		peer, err := parsePeer(text)
		if err != nil {
			return err
		}
		c.opts.Peers = append(c.opts.Peers, peer)
	}
	if err := c.checkAgainst(); err != nil {
		return err
	}
	hosts := c.list("host")
	switch {
	case len(hosts) == 0 && (c.flags.Changed("send") || c.flags.Changed("ssh-config")):
		return usageErrorf("--send and --ssh-config need --host")
	case c.on(remote.Flag):
		return remote.Serve(ctx, cmd.InOrStdin(), cmd.OutOrStdout(), c.log)
	case c.on(against.OfferFlag):
		return against.WriteOffer(cmd.OutOrStdout())
	case c.flags.Changed(worker.TurnsFlag):
		return c.byTurns(ctx, cmd.InOrStdin(), cmd.OutOrStdout())
	case c.on(worker.Flag):
		return c.here(worker.WatchInput(ctx, cmd.InOrStdin()), cmd.OutOrStdout())
	case len(hosts) == 0 && c.layouts == 0 && !c.flags.Changed("against"):
		return c.here(ctx, w)
	}
	if err := c.checkBenchmarks(); err != nil {
		return err
	}
	if c.flags.Changed("against") {
		return collect.Against(ctx, w, c.options("against", "fail-over", "engines", "workloads", "no-first-runs"), c.revision())
	}
	if len(hosts) == 0 {
		return collect.Layouts(ctx, w, c.options())
	}
	on := collect.Hosts{Names: hosts, SSHConfig: c.text("ssh-config"), Send: c.list("send")}
	if err := on.Check(); err != nil {
		return usageError{err}
	}
	return collect.OnHosts(ctx, w, c.options(), on)
}

// byTurns is a worker that shares its processor with others.
func (c *collection) byTurns(ctx context.Context, input io.Reader, w io.Writer) error {
	if version := c.text(worker.TurnsFlag); version != strconv.Itoa(turns.Version) {
		return fmt.Errorf("this build takes turns by version %d of the protocol, not %s", turns.Version, version)
	}
	return c.here(turns.Join(ctx, input, w), w)
}

func (c *collection) here(ctx context.Context, w io.Writer) error {
	if c.on("peers") {
		installed := bench.InstalledPeers()
		if len(installed) == 0 {
			c.log("warning: --peers found none of gforth-fast, gforth, gforth-itc and pforth on the PATH")
		}
		installed = slices.DeleteFunc(installed, func(p bench.Peer) bool {
			return slices.ContainsFunc(c.opts.Peers, func(named bench.Peer) bool { return named.Name == p.Name })
		})
		c.opts.Peers = append(installed, c.opts.Peers...)
	}
	err := bench.Run(ctx, w, c.opts)
	if errors.Is(err, bench.ErrBadPeer) {
		return usageError{err}
	}
	return err
}

// checkBenchmarks finds the commonest mistakes before anything is built or sent.
func (c *collection) checkBenchmarks() error {
	for _, name := range c.opts.Workloads {
		if known := bench.Names(); !slices.Contains(known, name) {
			return fmt.Errorf("%w %q (known: %s)", bench.ErrUnknownWorkload, name, strings.Join(known, ", "))
		}
	}
	for _, path := range filesRead(c.opts) {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		if !info.Mode().IsRegular() || worker.IsOwnStream(path) {
			return fmt.Errorf("%s: --layouts, --against and --host need a regular file", path)
		}
	}
	return nil
}

// options passes on to the workers every flag that says what to measure, except those withheld.
func (c *collection) options(withheld ...string) collect.Options {
	var args []string
	for _, arg := range c.opts.Args {
		args = append(args, "--"+oneArgFlag+"="+arg)
	}
	c.flags.Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "count", "output", "layouts", "host", "send", "ssh-config", "source", "input", "args", oneArgFlag:
			return
		}
		if slices.Contains(withheld, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			args = append(args, "--"+flag.Name+"="+value)
		}
	})
	return collect.Options{Bench: c.opts, Flags: args, Layouts: c.layouts, Source: c.text("source"), Log: c.log}
}

// parsePeer splits NAME=COMMAND. Quotes group words and nothing else is
// special, so a Windows path keeps its backslashes.
func parsePeer(text string) (bench.Peer, error) {
	name, command, _ := strings.Cut(text, "=")
	peer := bench.Peer{Name: name}
	var quote rune
	inWord := false
	for _, r := range command {
		if quote == 0 && unicode.IsSpace(r) {
			inWord = false
			continue
		}
		if !inWord {
			peer.Command, inWord = append(peer.Command, ""), true
		}
		switch {
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case r == quote:
			quote = 0
		default:
			peer.Command[len(peer.Command)-1] += string(r)
		}
	}
	if quote != 0 || len(peer.Command) == 0 {
		return peer, usageErrorf("--peer %q is not NAME=COMMAND with its quotes closed", text)
	}
	return peer, nil
}
