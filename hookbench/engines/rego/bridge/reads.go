package main

import (
	"cmp"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

const (
	maxReads       = 50_000
	maxKeysMissing = 50
)

// plainTracer has what every tracer of ours shares.
type plainTracer struct{}

func (plainTracer) Enabled() bool               { return true }
func (plainTracer) Config() topdown.TraceConfig { return topdown.TraceConfig{} }

// use is the first place that used a value, or that looked in it for keys which it lacks.
type use struct {
	at      *ast.Location
	missing ast.Ref
}

// readTracer notes each value that an expression used.
type readTracer struct {
	plainTracer
	uses map[*ast.Term][]use
}

func (t *readTracer) TraceEvent(event topdown.Event) {
	expr, isExpr := event.Node.(*ast.Expr)
	if !isExpr || (event.Op != topdown.EvalOp && event.Op != topdown.RedoOp) {
		return
	}
	eachOperand(&event, expr, func(found operand) { t.note(found, cmp.Or(found.term.Location, expr.Location)) })
	if expr.IsCall() && expr.Operator().Equal(ast.ObjectGet.Ref()) {
		holder, key := event.Plug(expr.Operand(0)), event.Plug(expr.Operand(1))
		keys := ast.Ref{key}
		if path, isPath := key.Value.(*ast.Array); isPath {
			keys = nil
			path.Foreach(func(step *ast.Term) { keys = append(keys, step) })
		}
		value, rest := descend(holder, keys)
		t.note(operand{value: value, rest: rest}, expr.Location)
	}
}

func (t *readTracer) note(found operand, at *ast.Location) {
	one := use{at: at}
	if found.isMissing() {
		one.missing = found.rest
	}
	known := t.uses[found.value]
	same := func(other use) bool { return other.missing.Equal(one.missing) }
	if len(known) < maxKeysMissing && !slices.ContainsFunc(known, same) {
		t.uses[found.value] = append(known, one)
	}
}

func (t *readTracer) report(input *ast.Term) []result {
	found := []result{}
	eachPlace(input, nil, func(term *ast.Term, path []any) {
		for _, one := range t.uses[term] {
			if full := slices.Concat(path, groundKeys(one.missing)); len(full) > 0 && len(found) < maxReads {
				found = append(found, result{"path": full, "at": placeOf(one.at), "missing": one.missing != nil})
			}
		}
	})
	return found
}
