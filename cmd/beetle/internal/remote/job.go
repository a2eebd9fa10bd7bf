package remote

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/beetlelab/beetle/internal/worker"
)

const maxSent = 256 << 20

// A Job is everything that a host needs besides the program.
//
// Files lie on the host as they do at home, below one folder, so that the
// relative paths between them still hold.
type Job struct {
	Plan    worker.Plan
	Dir     string            // the current directory
	Files   map[string][]byte // by absolute path
	Layouts [][]byte          // programs; with none, the one that serves is used
}

// NewJob packs the programs to be measured and their input, if it is not empty,
// which it adds to the plan's arguments, and other files and folders that they need.
func NewJob(plan worker.Plan, programs []string, input string, others []string) (Job, error) {
	current, err := os.Getwd()
	if err != nil {
		return Job{}, err
	}
	job := Job{Plan: plan, Dir: portable(current), Files: map[string][]byte{}}
	for _, arg := range plan.Args {
		if !utf8.ValidString(arg) {
			return Job{}, fmt.Errorf("cannot send %q: it is not UTF-8", arg)
		}
	}
	room := int64(maxSent)
	send := func(path string) (relative string, err error) {
		if path, err = filepath.Abs(path); err != nil {
			return "", err
		}
		if err := job.pack(path, &room); err != nil {
			return "", err
		}
		relative, err = filepath.Rel(job.Dir, portable(path))
		return filepath.ToSlash(relative), err
	}
	for i, path := range slices.Concat(programs, others) {
		if path, err = send(path); err != nil {
			return Job{}, err
		}
		if i < len(programs) {
			job.Plan.Args = append(job.Plan.Args, path)
		}
	}
	if input != "" {
		input, err = send(input)
		job.Plan.Args = slices.Insert(job.Plan.Args, 0, "--input="+input)
	}
	return job, err
}

func portable(path string) string {
	return filepath.ToSlash(strings.TrimPrefix(path, filepath.VolumeName(path)))
}

func (j *Job) pack(path string, room *int64) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case !utf8.ValidString(path):
		return fmt.Errorf("cannot send %q: its name is not UTF-8", path)
	case info.IsDir():
		return fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() {
				return err
			}
			return j.pack(filepath.Join(path, name), room)
		})
	case !info.Mode().IsRegular():
		return fmt.Errorf("cannot send %s: it is not a regular file", path)
	}
	if *room -= info.Size(); *room < 0 {
		return fmt.Errorf("cannot send %s: the files pass the limit of %d MiB", path, maxSent>>20)
	}
	j.Files[portable(path)], err = os.ReadFile(path)
	return err
}

// Serve is the host's side. It reads a job, unpacks it in the current
// directory, and measures until it is done or its input ends.
func Serve(ctx context.Context, input io.Reader, results io.Writer, log func(string)) error {
	fmt.Fprintln(results, answerMark)
	var job Job
	if err := json.NewDecoder(input).Decode(&job); err != nil {
		return fmt.Errorf("reading the job: %w", err)
	}
	ctx = worker.WatchInput(ctx, input)
	self, err := filepath.Abs("beetle")
	if err != nil {
		return err
	}
	top := filepath.Dir(self)
	var layouts []string
	for i, program := range job.Layouts {
		layouts = append(layouts, filepath.Join(top, fmt.Sprint("layout-", i+1)))
		if err := os.WriteFile(layouts[i], program, 0o700); err != nil {
			return err
		}
	}
	below := func(path string) string { return filepath.Join(top, "files", filepath.Clean("/"+path)) }
	for path, data := range job.Files {
		if err := os.MkdirAll(filepath.Dir(below(path)), 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(below(path), data, 0o600); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(below(job.Dir), 0o700); err != nil {
		return err
	}
	if err := os.Chdir(below(job.Dir)); err != nil {
		return err
	}
	if len(layouts) > 0 {
		return job.Plan.RunLayouts(ctx, layouts, results, log)
	}
	return job.Plan.Run(ctx, self, results, log)
}
