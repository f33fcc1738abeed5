package process

import (
	"bytes"
	"strings"
)

// kept is how much of the end of the output is kept, and the length at which a line is broken.
const kept = 64 << 10

// transcript is a writer that passes lines on, and keeps the last of them.
type transcript struct {
	onLine     func(line string)
	tail       []byte
	unfinished []byte
}

func (t *transcript) Write(data []byte) (int, error) {
	t.tail = append(t.tail, data...)
	if len(t.tail) > 2*kept {
		t.tail = bytes.Clone(t.tail[len(t.tail)-kept:])
	}
	for piece := range bytes.Lines(data) {
		t.unfinished = append(t.unfinished, piece...)
		if bytes.HasSuffix(piece, []byte("\n")) || len(t.unfinished) > kept {
			t.endLine()
		}
	}
	return len(data), nil
}

func (t *transcript) endLine() {
	if t.onLine != nil && len(t.unfinished) > 0 {
		t.onLine(strings.TrimRight(string(t.unfinished), "\r\n"))
	}
	t.unfinished = t.unfinished[:0]
}

// finish passes on a last line that has no end, and returns what was kept.
func (t *transcript) finish() string {
	t.endLine()
	return strings.ReplaceAll(string(t.tail), "\r\n", "\n")
}
