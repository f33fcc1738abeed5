package cpsat

import (
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

// message is a serialised protocol buffer. Each method appends a field.
type message []byte

func (m message) int(field protowire.Number, value int64) message {
	return protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), uint64(value))
}

func (m message) float(field protowire.Number, value float64) message {
	return protowire.AppendFixed64(protowire.AppendTag(m, field, protowire.Fixed64Type), math.Float64bits(value))
}

func (m message) nested(field protowire.Number, inner []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), inner)
}

// packed returns the content of a repeated field of whole numbers.
func packed[T int32 | int64 | float64](values ...T) []byte {
	content := make([]byte, 0, 2*len(values))
	for _, value := range values {
		content = protowire.AppendVarint(content, uint64(int64(value)))
	}
	return content
}
