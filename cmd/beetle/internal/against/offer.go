package against

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/worker"
)

// OfferFlag is the hidden flag that makes "beetle bench" call [WriteOffer].
const OfferFlag = "worker-offer"

// An offer is what a build can measure. It passes between revisions, so it is
// part of the protocol that turns.Version names.
type offer struct {
	Engines        []string `json:"engines"`
	DefaultEngines []string `json:"default_engines"`
	Workloads      []string `json:"workloads"`
}

// WriteOffer tells another build what this one can measure.
func WriteOffer(w io.Writer) error {
	return json.NewEncoder(w).Encode(offer{Names(engines.All()), Names(bench.DefaultEngines()), bench.Programs()})
}

// Names gives the names of engines.
func Names(kinds []engines.Kind) (names []string) {
	for _, kind := range kinds {
		names = append(names, kind.Name)
	}
	return names
}

func askOffer(ctx context.Context, program string, log func(string)) (o offer, err error) {
	var answer bytes.Buffer
	if err := worker.Run(ctx, []string{program, "bench", "--" + OfferFlag, "--output=-"}, nil, &answer, log); err != nil {
		return o, err
	}
	err = json.Unmarshal(answer.Bytes(), &o)
	return o, err
}

// choose returns the flags for what both builds are to measure. What the user
// named must be in both. Of the rest, what only one has is left out.
func choose(opts Options, before, after *build) ([]string, error) {
	var flags []string
	for _, list := range []struct {
		noun         string
		named, usual []string
		offered      func(*build) []string
	}{
		{"engine", opts.Engines, after.DefaultEngines, func(b *build) []string { return b.Engines }},
		{"workload", opts.Workloads, union(after.Workloads, before.Workloads), func(b *build) []string { return b.Workloads }},
	} {
		chosen := list.named
		switch {
		case len(chosen) > 0:
		case list.noun == "workload" && opts.OwnPrograms:
			continue
		case list.noun == "engine" && opts.AllEngines:
			chosen = union(after.Engines, before.Engines)
		default:
			chosen = list.usual
		}
		for _, b := range []*build{before, after} {
			lacking := without(chosen, list.offered(b))
			if chosen = without(chosen, lacking); len(lacking) == 0 {
				continue
			}
			err := lackError(b.name, list.noun, lacking...)
			if len(list.named) > 0 || len(chosen) == 0 {
				return nil, err
			}
			opts.Log(fmt.Sprintf("warning: not compared: %v", err))
		}
		flags = append(flags, "--"+list.noun+"s="+strings.Join(chosen, ","))
	}
	return flags, nil
}

func lackError(build, noun string, names ...string) error {
	return fmt.Errorf("%s has no %s %s", build, noun, strings.Join(names, " or "))
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

func union(names, others []string) []string { return slices.Concat(names, without(others, names)) }
