package replay

import (
	"encoding/json"
	"io"
)

// A record is one workload on one engine, with one predictor.
type record struct {
	Workload   string `json:"workload"`
	Engine     string `json:"engine"`
	Predictor  string `json:"predictor"`
	Dispatches uint64 `json:"dispatches"`
	Misses     uint64 `json:"misses"`

	Simulated bool           `json:"simulated"`
	Returns   uint64         `json:"returns"` // among the dispatches
	Cycles    uint64         `json:"cycles"`
	Complete  bool           `json:"complete"`
	Words     []Word         `json:"words,omitempty"`
	Times     []recordedTime `json:"times,omitempty"`
}

type recordedTime struct {
	CPU       string  `json:"cpu"`
	Hit       float64 `json:"hit_ns"`
	Miss      float64 `json:"miss_ns"`
	Predicted float64 `json:"predicted_ns"`
	Measured  float64 `json:"measured_ns"`
	Fitted    bool    `json:"fitted"`
}

// WriteJSON writes an array of records.
func (s *Simulation) WriteJSON(w io.Writer) error {
	var records []record
	for i, run := range s.runs {
		for e, o := range s.outcomes[i] {
			for n, kind := range s.Predictors {
				records = append(records, record{
					Workload: run.Name, Engine: s.engines[e].Name, Predictor: kind.Name, Dispatches: o.dispatches, Misses: o.misses[n],
					Simulated: true, Returns: o.returns, Cycles: o.cycles, Complete: o.complete, Words: o.words[n],
				})
			}
		}
	}
	for i := range s.measured {
		s.addTimes(records, &s.measured[i])
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(records)
}

func (s *Simulation) addTimes(records []record, g *measurements) {
	for e := range s.engines {
		c, whyNot := s.costsOf(g, e)
		if whyNot != "" {
			continue
		}
		all, _ := s.forecasts(g, e, c)
		for _, f := range all {
			for n := range s.Predictors {
				r := &records[(f.run*len(s.engines)+e)*len(s.Predictors)+n]
				r.Times = append(r.Times, recordedTime{g.Setup.CPU, c.hit, c.miss, f.predicted[n], f.measured.Value, f.fitted})
			}
		}
	}
}
