package compare

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/resulttext"
	"github.com/milp/milp/internal/textin"
)

// Log is a file of records, open for appending. The zero Log keeps nothing.
type Log struct {
	file *os.File
	done map[string]*Record
}

// OpenLog opens or creates a log. The warnings name lines that were cut short.
func OpenLog(ctx context.Context, path string) (log *Log, warnings []string, err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, nil, err
	}
	l := &Log{file: file, done: map[string]*Record{}}
	records, warnings, err := read(ctx, path)
	if err == nil {
		err = l.endLine()
	}
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	for _, r := range records {
		if r.Run != nil && r.complete() {
			l.done[r.Run.Key(r.Problem)] = r
		}
	}
	return l, warnings, nil
}

// endLine ends a line that a killed comparison left unfinished.
func (l *Log) endLine() error {
	info, err := l.file.Stat()
	if err != nil || info.Size() == 0 {
		return err
	}
	var last [1]byte
	if _, err = l.file.ReadAt(last[:], info.Size()-1); err == nil && last[0] != '\n' {
		_, err = l.file.WriteString("\n")
	}
	return err
}

// Find returns the record of a run, or nil if none came to its proper end.
func (l *Log) Find(problem string, run *Run) *Record { return l.done[run.Key(problem)] }

// Append adds a record in one write, and waits for it to reach the disk.
func (l *Log) Append(r *Record) error {
	if l.file == nil {
		return nil
	}
	var line bytes.Buffer
	if err := r.Write(&line); err != nil {
		return err
	}
	if _, err := l.file.Write(line.Bytes()); err != nil {
		return err
	}
	return l.file.Sync()
}

// Close closes the file.
func (l *Log) Close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}

func (r *Record) complete() bool { return r.Error == "" && r.Stop != backends.StopInterrupt }

// ReadLogs merges logs. A run that was done twice counts once: the first that came
// to its proper end stands. Both stay only if they contradict each other, or
// used different versions of the solver.
func ReadLogs(ctx context.Context, paths ...string) (merged []*Record, warnings []string, err error) {
	at, repeats := map[string][]int{}, 0
	for _, path := range paths {
		records, cut, err := read(ctx, path)
		if err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, cut...)
		for _, r := range records {
			if r.Run == nil {
				merged = append(merged, r)
				continue
			}
			key := r.Run.Key(r.Problem)
			k := slices.IndexFunc(at[key], func(i int) bool { return r.repeats(merged[i]) })
			if k < 0 {
				at[key], merged = append(at[key], len(merged)), append(merged, r)
			} else if first := &merged[at[key][k]]; !(*first).complete() {
				*first = r
			} else if r.complete() && r.Seconds != (*first).Seconds {
				repeats++
			}
		}
	}
	if len(merged) == 0 {
		return nil, nil, fmt.Errorf("%s: there are no runs", strings.Join(paths, ", "))
	}
	if repeats > 0 {
		warnings = append(warnings, "left out, for repeating earlier ones: "+resulttext.Count(repeats, "runs"))
	}
	return merged, warnings, nil
}

// repeats reports whether r adds nothing to an earlier record of the same run.
func (r *Record) repeats(earlier *Record) bool {
	a, b := r.solverVersion(), earlier.solverVersion()
	return (a == b || a == "" || b == "") && !r.refutes(earlier) && !earlier.refutes(r)
}

func (r *Record) solverVersion() string {
	if r.Environment == nil {
		return ""
	}
	return r.Environment.Solver
}

func read(ctx context.Context, path string) (records []*Record, warnings []string, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	data, damaged := withoutHoles(data)
	for _, number := range damaged {
		warnings = append(warnings, textin.Errorf(path, number, "this line has NUL bytes, as a power cut leaves; any run that they replace is left out").Error())
	}
	s := textin.NewScanner(ctx, bytes.NewReader(data), path)
	for s.Scan() {
		line := textin.Line{File: path, Number: s.Line(), Text: string(bytes.TrimSpace(s.Bytes()))}
		if line.Text == "" {
			continue
		}
		r := &Record{}
		switch _, err := resulttext.Decode([]textin.Line{line}, r); {
		case err != nil && strings.HasPrefix(line.Text, "{\"") && strings.Contains(err.Error(), "unexpected end"):
			warnings = append(warnings, line.Errorf("this run was cut short as it was written, and is left out").Error())
		case err != nil:
			return nil, nil, err
		case r.Schema == 0 || r.Problem == "" || r.Status == "":
			return nil, nil, line.Errorf("this is not a result: it lacks a schema, a problem or a status")
		default:
			records = append(records, r)
		}
	}
	return records, warnings, s.Err()
}
