// Package mof reads and writes MathOptFormat, the JSON format of JuMP, in version 1.
//
// Rows, quadratic rows, second-order cones, sets, indicators and all-different keep
// their kinds. Other general constraints are written expanded. Of nonlinear functions
// it reads those that are quadratic, with abs, min and max of linear parts.
package mof

import "encoding/json"

// These types mirror the format's schema. A number that the schema requires is a
// pointer, so that one which is left out is not taken for 0.

type document struct {
	Name        string       `json:"name"`
	Version     *version     `json:"version"`
	Variables   []variable   `json:"variables"`
	Objective   *objective   `json:"objective"`
	Constraints []constraint `json:"constraints"`
}

type version struct {
	Major int `json:"major"`
	Minor int `json:"minor"`
}

type variable struct {
	Name string `json:"name"`
}

type objective struct {
	Sense    string    `json:"sense"`
	Function *function `json:"function"`
}

type constraint struct {
	Name     string   `json:"name,omitempty"`
	Function function `json:"function"`
	Set      set      `json:"set"`
}

type function struct {
	Type           string            `json:"type"`
	Name           string            `json:"name,omitempty"`
	Variables      []string          `json:"variables,omitzero"`
	Terms          []term            `json:"terms,omitzero"`
	AffineTerms    []term            `json:"affine_terms,omitzero"`
	QuadraticTerms []term            `json:"quadratic_terms,omitzero"`
	Constant       *float64          `json:"constant,omitempty"`
	Constants      []float64         `json:"constants,omitzero"`
	Root           json.RawMessage   `json:"root,omitempty"`
	NodeList       []json.RawMessage `json:"node_list,omitempty"`
}

// term is a scalar term, affine or quadratic, or one placed in a row of a vector.
type term struct {
	Coefficient *float64 `json:"coefficient,omitempty"`
	Variable    string   `json:"variable,omitempty"`
	Variable1   string   `json:"variable_1,omitempty"`
	Variable2   string   `json:"variable_2,omitempty"`
	OutputIndex int      `json:"output_index,omitempty"`
	ScalarTerm  *term    `json:"scalar_term,omitempty"`
}

type set struct {
	Type string `json:"type"`
	// Lower and Upper are numbers, or in a HyperRectangle arrays of them.
	Lower      any       `json:"lower,omitempty"`
	Upper      any       `json:"upper,omitempty"`
	Value      any       `json:"value,omitempty"`
	Dimension  int       `json:"dimension,omitempty"`
	Weights    []float64 `json:"weights,omitzero"`
	ActivateOn string    `json:"activate_on,omitempty"`
	Set        nested    `json:"set,omitzero"`
}

// nested is the set within an Indicator or a Reified set. Some sets that are not
// supported have an array under the same key, and must still be refused by name.
type nested struct{ *set }

func (n *nested) UnmarshalJSON(text []byte) error {
	if text[0] != '{' {
		return nil
	}
	n.set = new(set)
	return json.Unmarshal(text, n.set)
}
