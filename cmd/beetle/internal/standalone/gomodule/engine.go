package gomodule

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
	"github.com/beetlelab/beetle/engines"
)

// A constructor is the Go expression that makes an engine for the machine m, and its package.
type constructor struct{ pkg, call string }

// nativeTargets are the systems on which package execmem may find executable memory.
const nativeTargets = "(amd64 || arm64) && (linux || darwin || windows)"

func constructorOf(name string) (constructor, error) {
	c, known := map[string]constructor{
		"reference":       {"engines", "engines.Reference().New(m)"},
		"switch":          {"switchdispatch", "switchdispatch.New(m)"},
		"table":           {"tabledispatch", "tabledispatch.New(m)"},
		"closure":         {"closurethread", "closurethread.New(m)"},
		"token":           {"tokenthread", "tokenthread.New(m)"},
		"closure-fused":   {"closurefused", "closurefused.New(m)"},
		"token-fused":     {"tokenfused", "tokenfused.New(m)"},
		"register":        {"engines/register", "register.New(m)"},
		"plain-switch":    {"engines/plain", "plain.NewSwitch(m)"},
		"plain-table":     {"engines/plain", "plain.NewTable(m)"},
		"plain-closures":  {"engines/plain", "plain.NewClosures(m)"},
		"plain-interface": {"engines/plain", "plain.NewInterface(m)"},
		"native":          {"nativecompile", "nativecompile.New(m, nativecompile.Options{})"},
		"native-eager":    {"nativecompile", "nativecompile.New(m, nativecompile.Options{Eager: true})"},
	}[name]
	if known {
		return c, nil
	}
	if kind, err := engines.Lookup(name); err == nil && kind.NeedsExecutableMemory && !kind.Optimises {
		return constructor{"nativethread", fmt.Sprintf("nativethread.New(m, %q)", name)}, nil
	}
	return c, fmt.Errorf("engine %s cannot be put in a Go module", name)
}

// addEngine adds the files that define newEngine, and returns the packages that they import.
func (f files) addEngine(name string) ([]string, error) {
	if name != "auto" {
		c, err := constructorOf(name)
		return f.addEngineFile("engine.go", "", c), err
	}
	native, _ := constructorOf("native")
	portable, _ := constructorOf("register")
	f.addEngineFile("engine_portable.go", "!("+nativeTargets+")", portable)
	return f.addEngineFile("engine.go", nativeTargets, native, portable), nil
}

// addEngineFile writes a newEngine that returns the first engine that can be made.
func (f files) addEngineFile(name, constraint string, choices ...constructor) []string {
	packages := []string{"engines", "machine"}
	for _, c := range choices {
		packages = append(packages, c.pkg)
	}
	slices.Sort(packages)
	packages = slices.Compact(packages)

	var text strings.Builder
	text.WriteString(generated)
	if constraint != "" {
		fmt.Fprintf(&text, "//go:build %s\n\n", constraint)
	}
	text.WriteString("package main\n\nimport (\n")
	for _, pkg := range packages {
		fmt.Fprintf(&text, "\t\"%s/%s\"\n", rebuild.Module, pkg)
	}
	text.WriteString(")\n\nfunc newEngine(m *machine.Machine) (engines.Engine, error) {\n")
	last := len(choices) - 1
	for _, c := range choices[:last] {
		fmt.Fprintf(&text, "\tif engine, err := %s; err == nil {\n\t\treturn engine, nil\n\t}\n", c.call)
	}
	fmt.Fprintf(&text, "\treturn %s\n}\n", choices[last].call)
	f[name] = []byte(text.String())
	return packages
}
