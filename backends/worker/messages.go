package worker

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// stream carries messages both ways. Both ends are the same program, so it has no version.
type stream struct {
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newStream(pipes io.ReadWriter) *stream {
	return &stream{gob.NewEncoder(pipes), gob.NewDecoder(bufio.NewReaderSize(pipes, 1<<16))}
}

func (s *stream) send(message any) error { return s.encoder.Encode(message) }

func (s *stream) receive(message any) error { return s.decoder.Decode(message) }

type verb uint8

const (
	verbDescribe verb = iota
	verbTakes
	verbLoad
	verbReload
	verbAddRows
	verbUpdate
	verbRun
	// verbSolveLP makes the LP first, if the request has a model.
	verbSolveLP
	// verbFree closes the engine and the LP. It alone has no reply.
	verbFree
)

// request goes to a worker. Its verb says which fields count.
type request struct {
	Verb verb
	Task uint64
	// TimeLeft is 0 if there is no deadline.
	TimeLeft time.Duration
	Model    *packedModel
	From     int
	General  *packedGeneral
	Options  *packedOptions
	Changes  []lpChange
	Limits   driver.LPLimits
}

// reply ends a request, unless it only carries an Event.
type reply struct {
	Event   *event
	Failure *failure
	Traits  *traits
	Takes   bool
	Outcome driver.Outcome
}

// traits are what never changes about a solver.
type traits struct {
	Version   string
	Abilities driver.Abilities
	Logician  bool
	// Assistant is a solver's name, or is empty.
	Assistant string
}

type eventKind uint8

const (
	onLog eventKind = iota
	onProgress
	onSolution
	onInteger
	onFractional
	onHeuristic
	onCutoff
	eventKinds
)

// event is a callback of the solver's, which waits for its answer unless it is onLog.
type event struct {
	Kind     eventKind
	Line     string
	Progress driver.Progress
	Point    model.Point
}

type answer struct {
	// Stop says that the context has ended, perhaps in this very callback.
	Stop     bool
	Cuts     []driver.Cut
	Accepted bool
	Point    model.Point
	Cutoff   float64
}

type changeKind uint8

const (
	setBounds changeKind = iota
	setRowBounds
	setCosts
	addRows
	setBasis
)

// lpChange is one call of a method of [driver.LP].
type lpChange struct {
	Kind                changeKind
	At                  []int32
	Lower, Upper, Costs []float64
	Rows                []driver.Cut
	Basis               []driver.BasisStatus
}

// kinds are the errors that can be told apart on the other side.
var kinds = []error{driver.ErrUnavailable, driver.ErrOption, driver.ErrNumerical, driver.ErrUnsupported}

// failure is an error on its way from a worker.
type failure struct {
	Text    string
	Kinds   []int
	Refusal *driver.Refusal
}

func failureOf(err error) *failure {
	if err == nil {
		return nil
	}
	f := &failure{Text: err.Error()}
	f.Refusal, _ = errors.AsType[*driver.Refusal](err)
	for k, kind := range kinds {
		if errors.Is(err, kind) {
			f.Kinds = append(f.Kinds, k)
		}
	}
	return f
}

func (f *failure) asError() error {
	if f == nil {
		return nil
	}
	return f
}

func (f *failure) Error() string { return f.Text }

func (f *failure) Unwrap() (wrapped []error) {
	if f.Refusal != nil {
		wrapped = append(wrapped, f.Refusal)
	}
	for _, k := range f.Kinds {
		wrapped = append(wrapped, kinds[k])
	}
	return wrapped
}
