package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"
)

// edit replaces the source between two positions.
type edit struct {
	from, to token.Pos
	text     string
}

// mutant is a function's body with one edit.
type mutant struct {
	number int
	body   string
	place  token.Position
	// before and after are the text that is edited.
	before, after string
	// invalid says that it does not compile.
	invalid bool
}

func (m *mutant) String() string {
	brief := func(text string) string { return fmt.Sprintf("%.60s", strings.Join(strings.Fields(text), " ")) }
	return fmt.Sprintf("%v: %s => %s", m.place, brief(m.before), brief(m.after))
}

var swaps = map[token.Token][]string{
	token.LSS: {"<=", ">="}, token.LEQ: {"<", ">"}, token.GTR: {">=", "<="}, token.GEQ: {">", "<"},
	token.EQL: {"!="}, token.NEQ: {"=="}, token.LAND: {"||"}, token.LOR: {"&&"},
	token.ADD: {"-"}, token.SUB: {"+"}, token.MUL: {"/"}, token.QUO: {"*"},
	token.ADD_ASSIGN: {"-="}, token.SUB_ASSIGN: {"+="}, token.INC: {"--"}, token.DEC: {"++"},
}

var opposites = map[string]string{"min": "max", "max": "min", "true": "false", "false": "true"}

// editsOf returns the faults that can be made in one node: an operator swapped, a negation
// dropped, a test that never holds, or a statement left out.
func editsOf(node ast.Node, source func(ast.Node) string) (edits []edit) {
	swap := func(at token.Pos, operator token.Token) {
		for _, other := range swaps[operator] {
			edits = append(edits, edit{at, at + token.Pos(len(operator.String())), other})
		}
	}
	skip := func(statements []ast.Stmt) {
		for _, s := range statements {
			assignment, assigns := s.(*ast.AssignStmt)
			if _, calls := s.(*ast.ExprStmt); calls || assigns && assignment.Tok != token.DEFINE {
				edits = append(edits, edit{s.Pos(), s.End(), "if false { " + source(s) + " }"})
			}
		}
	}
	switch n := node.(type) {
	case *ast.BinaryExpr:
		swap(n.OpPos, n.Op)
	case *ast.AssignStmt:
		swap(n.TokPos, n.Tok)
	case *ast.IncDecStmt:
		swap(n.TokPos, n.Tok)
	case *ast.UnaryExpr:
		if n.Op == token.NOT || n.Op == token.SUB {
			edits = append(edits, edit{n.OpPos, n.OpPos + 1, ""})
		}
	case *ast.Ident:
		if other, ok := opposites[n.Name]; ok {
			edits = append(edits, edit{n.Pos(), n.End(), other})
		}
	case *ast.IfStmt:
		edits = append(edits, edit{n.Cond.Pos(), n.Cond.End(), "false && (" + source(n.Cond) + ")"})
	case *ast.BlockStmt:
		skip(n.List)
	case *ast.CaseClause:
		skip(n.Body)
	}
	return edits
}
