package compare

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// Log is a file of records, open for appending. The zero Log keeps nothing.
type Log struct {
	file *os.File
	done map[string]*Record
}

// Open opens or creates a log.
func Open(ctx context.Context, path string, warn func(...string)) (*Log, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	l := &Log{file: file, done: map[string]*Record{}}
	records, err := read(ctx, path, warn)
	if err == nil {
		err = l.endLine()
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	for _, r := range records {
		if r.Run != nil && r.Error == "" {
			l.done[r.Run.Key(r.Problem)] = r
		}
	}
	return l, nil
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

// Find returns the record of a run, or nil if it has none or it failed.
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
func (l *Log) Close() error { return l.file.Close() }

// ReadAll merges logs. A repeated record counts once, and a failed run is dropped
// if the same run was done again.
func ReadAll(ctx context.Context, paths []string, warn func(...string)) ([]*Record, error) {
	var merged []*Record
	at := map[string]int{}
	for _, path := range paths {
		records, err := read(ctx, path, warn)
		if err != nil {
			return nil, err
		}
		for _, r := range records {
			if r.Run == nil {
				merged = append(merged, r)
				continue
			}
			key := r.Run.Key(r.Problem)
			i, repeated := at[key]
			switch {
			case repeated && merged[i].Error != "":
				merged[i] = r
			case repeated && (r.Error != "" || r.Seconds == merged[i].Seconds && r.Status == merged[i].Status && Number(r.Objective) == Number(merged[i].Objective)):
			default:
				at[key], merged = len(merged), append(merged, r)
			}
		}
	}
	if len(merged) == 0 {
		return nil, fmt.Errorf("%s: there are no runs", strings.Join(paths, ", "))
	}
	return merged, nil
}

func read(ctx context.Context, path string, warn func(...string)) ([]*Record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var records []*Record
	s := textin.NewScanner(ctx, file, path)
	for s.Scan() {
		line := textin.Line{File: path, Number: s.Line(), Text: string(bytes.TrimSpace(s.Bytes()))}
		if line.Text == "" {
			continue
		}
		r, _, err := Parse([]textin.Line{line})
		switch {
		case err != nil && strings.HasPrefix(line.Text, "{\"") && strings.Contains(err.Error(), "unexpected end"):
			warn(line.Errorf("this run was cut short as it was written, and is left out").Error())
		case err != nil:
			return nil, err
		case r.Schema == 0 || r.Problem == "" || r.Status == "":
			return nil, line.Errorf("this is not a result: it lacks a schema, a problem or a status")
		default:
			records = append(records, r)
		}
	}
	return records, s.Err()
}
