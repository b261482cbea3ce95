package main

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

const maxReads = 50_000

// plainTracer has what every tracer of ours shares.
type plainTracer struct{}

func (plainTracer) Enabled() bool               { return true }
func (plainTracer) Config() topdown.TraceConfig { return topdown.TraceConfig{} }

// readTracer notes each value that an expression used.
type readTracer struct {
	plainTracer
	used map[*ast.Term]bool
}

func (t *readTracer) TraceEvent(event topdown.Event) {
	expr, isExpr := event.Node.(*ast.Expr)
	if !isExpr || (event.Op != topdown.EvalOp && event.Op != topdown.RedoOp) {
		return
	}
	if t.used == nil {
		t.used = map[*ast.Term]bool{}
	}
	eachOperand(&event, expr, func(found operand) { t.used[found.value] = true })
}

func (t *readTracer) paths(input *ast.Term) [][]any {
	found := [][]any{}
	eachPlace(input, nil, func(term *ast.Term, path []any) {
		if t.used[term] && len(path) > 0 && len(found) < maxReads {
			found = append(found, slices.Clone(path))
		}
	})
	return found
}
