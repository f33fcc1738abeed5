// Package child runs a solve in a second copy of this program, which tells the
// first of each better solution and bound. A solver that crashes, runs out of
// memory or hangs then takes only that copy with it.
package child

import (
	"encoding/binary"
	"io"

	"github.com/milp/milp/formulations"
)

// pipesVariable holds the child's ends of its two pipes: frames go up the first. A
// byte down the second asks the child to stop, and its end says that the parent
// is gone.
const pipesVariable = "MILP_PARENT_PIPES"

// kind is the first byte of a frame. Its length and its payload follow.
type kind byte

const (
	kindStart    kind = iota // a Start
	kindSolution             // a solution's JSON, which counts once the next step has come
	kindStep                 // a step
	kindSolved               // a formulations.Summary
	kindStdout
	kindStderr
	kindExit // an Exit
)

// Start says that the instance is read, and that the search begins.
type Start struct {
	Instance string
}

type step struct {
	Progress       formulations.Progress
	Stage, FoundBy string
	Maximize       bool
}

// Exit is how a command ended.
type Exit struct {
	Status  int
	Message string
}

func writeFrame(w io.Writer, k kind, payload []byte) error {
	if _, err := w.Write(binary.LittleEndian.AppendUint64([]byte{byte(k)}, uint64(len(payload)))); err != nil {
		return err
	}
	_, err := w.Write(payload)
	return err
}

func readFrame(r io.Reader) (kind, []byte, error) {
	var head [9]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return 0, nil, err
	}
	// The length is not trusted with an allocation: the child may have gone astray.
	length := int64(binary.LittleEndian.Uint64(head[1:]))
	payload, err := io.ReadAll(io.LimitReader(r, length))
	if err == nil && int64(len(payload)) != length {
		err = io.ErrUnexpectedEOF
	}
	return kind(head[0]), payload, err
}
