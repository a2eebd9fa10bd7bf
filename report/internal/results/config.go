package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// mostOtherKeys bounds the configuration keys in force that have no meaning here.
const mostOtherKeys = 100

var (
	configKey = lazily(`^([a-z][^\sA-Z:]{0,99}):(?:\s|$)`)
	// passingKey matches what differs in every run, and the messages that look like configuration.
	passingKey = lazily(`^(?:(?:.*[-_])?(?:date|time|timestamp|datetime|runstamp|started|finished|elapsed|duration|pid|uptime|loadavg)|` +
		`run|run-id|seed|load|go|make|bash|sh|warning|warn|error|info|debug|trace|hint|log|testing|coverage|remote|shell|env|with|.*\.go)$`)
)

// configLine splits a line of the form "key: value".
func configLine(text string) (key, value string, ok bool) {
	key, value, ok = strings.Cut(text, ":")
	ok = ok && (isKnownKey(key) || configKey().MatchString(text) && !passingKey().MatchString(key))
	return key, strings.TrimSpace(value), ok
}

// isKnownKey tells whether the key has a meaning of its own. Any other only keeps results apart.
func isKnownKey(key string) bool {
	return key == "beetle-format" || key == "layout" || key == "turns" || key == "peers" || key == "executable-memory" ||
		slices.Contains(listKeys, key) || slices.Contains(roles, Role(key)) ||
		strings.HasPrefix(key, "workload-") || strings.HasPrefix(key, "peer-") ||
		slices.ContainsFunc(new(Setup).fields(), func(f setupField) bool { return f.key == key })
}

// applyOthers puts in force the lines with other keys that came before a result.
// Those indented further than it are something else, such as a test's messages.
func (in *reader) applyOthers(result line, inherit bool) {
	if !inherit {
		in.others, in.otherText = map[string]string{}, ""
	}
	if len(in.otherLines) == 0 {
		return
	}
	for _, l := range in.otherLines {
		key, value, _ := configLine(l.text)
		switch _, held := in.others[key]; {
		case l.indent > result.indent:
		case value == "":
			delete(in.others, key)
		case !held && len(in.others) == mostOtherKeys:
			in.log.problems.add(l.number, fmt.Sprintf("skipped a configuration key past the limit of %d", mostOtherKeys))
		default:
			in.others[key] = value
		}
	}
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(in.others)) {
		lines = append(lines, key+": "+in.others[key])
	}
	in.otherLines, in.otherText = nil, strings.Join(lines, "\n")
}

// others lists the lines in s.Other.
func (s Setup) others() []Setting {
	var settings []Setting
	for text := range strings.Lines(s.Other) {
		key, value, _ := strings.Cut(strings.TrimSuffix(text, "\n"), ": ")
		settings = append(settings, Setting{key, value, true})
	}
	return settings
}

func (s Setup) with(key, value string) Setup {
	if value != "" {
		s.Other = strings.TrimPrefix(s.Other+"\n"+key+": "+value, "\n")
	}
	return s
}

func (s Setup) without(keys []string) Setup {
	if len(keys) == 0 {
		return s
	}
	for _, f := range s.fields() {
		if slices.Contains(keys, f.key) {
			*f.value = ""
		}
	}
	others := s.others()
	s.Other = ""
	for _, other := range others {
		if !slices.Contains(keys, other.Key) {
			s = s.with(other.Key, other.Value)
		}
	}
	return s
}

// Value returns that of a configuration key, or nothing.
func (s Setup) Value(key string) string {
	for _, setting := range s.Settings() {
		if setting.Key == key {
			return setting.Value
		}
	}
	return ""
}

// DifferingKeys lists the configuration keys on which the setups do not all agree.
func DifferingKeys(setups ...Setup) []string {
	var keys []string
	first, agreeing := map[string]string{}, map[string]int{}
	for _, setup := range setups {
		for _, s := range setup.Settings() {
			if _, seen := first[s.Key]; !seen {
				first[s.Key], keys = s.Value, append(keys, s.Key)
			}
			if first[s.Key] == s.Value {
				agreeing[s.Key]++
			}
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return agreeing[key] == len(setups) })
}
