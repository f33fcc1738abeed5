package compare

import (
	"bytes"
	"encoding/json"
)

// withoutHoles removes what a power cut leaves in a log: the file has grown, but the
// new part reads as NUL bytes. Every whole record is kept, and so is the numbering of
// the lines. It also returns the numbers of the lines that had a hole.
func withoutHoles(log []byte) (mended []byte, damaged []int) {
	// NUL bytes are normal in a log that was packed, or saved as UTF-16.
	startsWithHole := bytes.HasPrefix(log, make([]byte, 4))
	if !startsWithHole && !bytes.HasPrefix(log, []byte(`{"`)) {
		return log, nil
	}
	number := 0
	for line := range bytes.Lines(log) {
		number++
		if bytes.IndexByte(line, 0) >= 0 {
			damaged = append(damaged, number)
			line = wholeRecordIn(line)
		}
		mended = append(mended, line...)
	}
	return mended, damaged
}

// wholeRecordIn returns the record that stands before or after a hole, or else an empty line.
func wholeRecordIn(line []byte) []byte {
	for piece := range bytes.FieldsFuncSeq(line, func(r rune) bool { return r == 0 || r == '\n' }) {
		if bytes.HasPrefix(piece, []byte(`{"schema"`)) && json.Valid(piece) {
			return append(bytes.Clone(piece), '\n')
		}
	}
	return []byte("\n")
}
