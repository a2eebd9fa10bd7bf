package analysis

import (
	"math"

	"github.com/beetlelab/beetle/report/internal/results"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// driftsOf returns the machine's drift on each workload, or nil if the
// benchmark's samples are not times that were taken by turns.
func driftsOf(source *results.Group, benchmark string) map[string]stats.Rounds {
	if !source.Setup.Paired() || benchmark != results.Program && benchmark != results.FirstRun {
		return nil
	}
	engines := map[string][]stats.Rounds{}
	for _, series := range source.Series {
		if _, peer := source.Peers[series.Engine]; series.Benchmark == benchmark && !peer {
			if logs := logsOf(series); len(logs) > 0 {
				engines[series.Case] = append(engines[series.Case], logs)
			}
		}
	}
	drifts := map[string]stats.Rounds{}
	for workload, logs := range engines {
		if len(logs) > 1 { // one engine alone cannot tell drift from its own noise
			drifts[workload] = stats.Drift(logs)
		}
	}
	return drifts
}

func logsOf(series *results.Series) stats.Rounds {
	logs := stats.Rounds{}
	for _, s := range series.Values[results.MainUnit(series.Benchmark)] {
		logs[s.Round] = math.Log(s.Value)
	}
	return logs
}
