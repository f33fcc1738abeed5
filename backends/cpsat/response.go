package cpsat

import (
	"fmt"
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

// The values of CpSolverStatus that are told apart. The others are stops.
const statusInvalid, statusInfeasible, statusOptimal = 1, 3, 4

// The numbers of fields in CpSolverResponse.
const (
	responseStatus, responseSolution, responseBound = 1, 2, 4
	responseBranches, responseIterations            = 12, 25
	responseInfo, responseLog                       = 20, 26
)

// response is what is used of a CpSolverResponse.
type response struct {
	status int
	// values is nil if no point was found.
	values               []int64
	bound                float64
	branches, iterations int64
	info, log            string
}

func decodeResponse(data []byte) (r response, err error) {
	for len(data) > 0 {
		field, _, size := protowire.ConsumeField(data)
		if size < 0 {
			return r, fmt.Errorf("reading CP-SAT's response: %w", protowire.ParseError(size))
		}
		_, _, tagSize := protowire.ConsumeTag(data)
		r.set(field, data[tagSize:size])
		data = data[size:]
	}
	return r, nil
}

func (r *response) set(field protowire.Number, value []byte) {
	whole, _ := protowire.ConsumeVarint(value)
	content, _ := protowire.ConsumeBytes(value)
	switch field {
	case responseStatus:
		r.status = int(whole)
	case responseSolution:
		r.values = unpack(content)
	case responseBound:
		bits, _ := protowire.ConsumeFixed64(value)
		r.bound = math.Float64frombits(bits)
	case responseBranches:
		r.branches = int64(whole)
	case responseIterations:
		r.iterations = int64(whole)
	case responseInfo:
		r.info = string(content)
	case responseLog:
		r.log = string(content)
	}
}

func unpack(content []byte) (values []int64) {
	for {
		value, size := protowire.ConsumeVarint(content)
		if size < 0 {
			return values
		}
		values = append(values, int64(value))
		content = content[size:]
	}
}
