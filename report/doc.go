// Package report compares engines from results in Go benchmark format: which is
// fastest, by how much, what one dispatch costs, and which to choose. [Gate]
// compares old results with new ones.
//
// Results are its only input, so a report on a file from another machine is as
// good as one made there. It reads what "beetle bench" saves, and any log of
// "go test -bench". Samples from different CPUs, builds, packages or workload versions
// are reported side by side and never pooled. Lines that cannot be used become
// warnings in the report. The same results always give the same report.
//
// docs/reports.md gives the statistics and the formats.
//
// # Input
//
// Logs may be from "go test" with -v or -json, and may be joined with cat. Indentation,
// quotation, colour, the time stamps of GitHub Actions and Jenkins, CRLF and UTF-16 make
// no difference. A line may be 16 KiB and an input 256 MiB. A run given twice counts once.
// A beetle-format above 1 is an error.
//
// The -N that "go test" appends is dropped if every name in a run ends in the same one.
// So -cpu 2,4 gives separate engines in the lab's benchmarks, and separate groups in others.
//
// Any configuration line keeps results apart, as does the job in a CI log, under the key
// ci-job. The exceptions are layout, turns, the lists of engines and workloads, messages,
// and keys that change in every run, such as date and seed.
//
// # Gaps
//
// A workload that one engine lacks is left out of the ranking for all. An engine with
// under half of the baseline's workloads is left unranked instead. If the gaps would still
// cost over half of the workloads, only the engines that have them all are ranked.
package report
