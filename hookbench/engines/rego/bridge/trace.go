package main

import (
	"context"
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/storage/inmem"
	"github.com/open-policy-agent/opa/v1/topdown"
)

const maxFirings = 5

// ruleTrace is what became of one definition of a rule, or of one `else` branch.
type ruleTrace struct {
	source  *ast.Rule
	ref     ast.Ref
	entered bool
	// reached tells that the query needed the rule.
	reached bool
	fired   int
	firings []firing
	steps   []*step
}

type firing struct {
	value    *ast.Term
	operands []operand
}

// step is an expression as the author wrote it, or a rule's head. The compiler makes several of each.
type step struct {
	rule     *ruleTrace
	location *ast.Location
	negated  bool
	// inner steps are inside a comprehension or an `every`.
	inner    bool
	inEvery  bool
	failures int
	operands []operand
}

type ruleTracer struct {
	plainTracer
	compiler *ast.Compiler
	rules    []*ruleTrace
	byRule   map[*ast.Location]*ruleTrace
	byExpr   map[*ast.Location]*step
}

func contains(outer, inner *ast.Location) bool {
	return outer.File == inner.File && outer.Offset <= inner.Offset && inner.Offset < outer.Offset+len(outer.Text)
}

func newRuleTracer(p *policy) *ruleTracer {
	t := &ruleTracer{compiler: p.compiler, byRule: map[*ast.Location]*ruleTrace{}, byExpr: map[*ast.Location]*step{}}
	for _, name := range slices.Sorted(maps.Keys(p.modules)) {
		for _, rule := range p.modules[name].Rules {
			ref := p.modules[name].Package.Path.Extend(rule.Head.Ref().GroundPrefix())
			for branch := rule; branch != nil; branch = branch.Else {
				trace := &ruleTrace{source: branch, ref: ref}
				trace.addSteps()
				t.rules, t.byRule[branch.Location] = append(t.rules, trace), trace
			}
		}
	}
	return t
}

// addSteps lists the steps in the order of evaluation, each before those inside it.
func (r *ruleTrace) addSteps() {
	var everys []*ast.Location
	add := func(node any, outer *ast.Expr) {
		ast.WalkExprs(node, func(expr *ast.Expr) bool {
			if at := expr.Location; at != nil {
				inEvery := slices.ContainsFunc(everys, func(every *ast.Location) bool { return contains(every, at) })
				r.steps = append(r.steps, &step{rule: r, location: at, negated: expr.Negated, inner: expr != outer, inEvery: inEvery})
				if expr.IsEvery() {
					everys = append(everys, at)
				}
			}
			return false
		})
	}
	for _, expr := range r.source.Body {
		// A rule without a body is given the body `true`, placed in its head.
		if term, alone := expr.Terms.(*ast.Term); !alone || expr.Negated || !term.Equal(ast.InternedTerm(true)) {
			add(expr, expr)
		}
	}
	r.steps = append(r.steps, &step{rule: r, location: r.source.Head.Location})
	add(r.source.Head, nil)
}

// stepAt finds the narrowest step around a place in the compiled policy.
func (t *ruleTracer) stepAt(at *ast.Location) *step {
	found, known := t.byExpr[at]
	if known || at == nil {
		return found
	}
	for _, rule := range t.rules {
		for _, one := range rule.steps {
			if contains(one.location, at) && (found == nil || len(one.location.Text) < len(found.location.Text)) {
				found = one
			}
		}
	}
	t.byExpr[at] = found
	return found
}

func (t *ruleTracer) TraceEvent(event topdown.Event) {
	switch node := event.Node.(type) {
	case *ast.Rule:
		if rule := t.byRule[node.Location]; rule != nil {
			rule.entered = true
			if event.Op == topdown.ExitOp {
				rule.fire(&event, node)
			}
		}
	case *ast.Expr:
		if event.Op == topdown.FailOp {
			if at := t.stepAt(node.Location); at != nil {
				at.fail(&event, node)
			}
		}
	}
}

func (r *ruleTrace) fire(event *topdown.Event, compiled *ast.Rule) {
	if r.fired++; r.fired > maxFirings {
		return
	}
	one := firing{value: compiled.Head.Value}
	if one.value == nil {
		one.value = compiled.Head.Key
	}
	one.value = event.Plug(one.value)
	for _, expr := range compiled.Body {
		eachOperand(event, expr, func(found operand) { one.operands = append(one.operands, found) })
	}
	r.firings = append(r.firings, one)
}

func (s *step) fail(event *topdown.Event, compiled *ast.Expr) {
	// Under `not`, a failure is a success, unless it is in a part that the compiler moved out in front.
	if s.negated && !compiled.Negated && compiled.Location == s.location {
		return
	}
	// What ends an `every` is the last failure inside it. Elsewhere the first makes the best example.
	if s.failures++; s.failures == 1 || s.inEvery {
		s.operands = nil
		eachOperand(event, compiled, func(found operand) { s.operands = append(s.operands, found) })
	}
}

// traceOp evaluates the rule that the query names, or with All every rule, and tells what each one did.
func traceOp(ctx context.Context, req *request) (result, error) {
	p, input, err := load(req)
	if err != nil || len(p.problems) > 0 {
		return p.report(req), err
	}
	first, err := ast.ParseRef(req.Query)
	if err != nil {
		return nil, err
	}
	tracer, store, known := newRuleTracer(p), inmem.New(), topdown.NewVirtualCache()
	stop := topdown.NewCancel()
	defer context.AfterFunc(ctx, stop.Cancel)()
	txn, _ := store.NewTransaction(ctx)
	defer store.Abort(ctx, txn)

	values := map[string]*ast.Term{}
	evaluate := func(ref ast.Ref, traced bool) {
		// Without the index, a rule that cannot match is still run, and shows where it stops.
		query := topdown.NewQuery(ast.NewBody(ast.Equality.Expr(ast.VarTerm("value"), ast.NewTerm(ref)))).
			WithCompiler(p.compiler).WithStore(store).WithTransaction(txn).WithInput(input).
			WithCancel(stop).WithIndexing(false).WithVirtualCache(known)
		if traced {
			query = query.WithQueryTracer(tracer)
		}
		// An error here, such as a conflict, leaves the rule without a value. `eval` reports it.
		values[ref.String()] = nil
		if rows, _ := query.Run(ctx); len(rows) > 0 {
			values[ref.String()] = rows[0]["value"]
		}
	}
	evaluate(first, true)
	for _, rule := range tracer.rules {
		rule.reached = rule.entered
	}
	for _, rule := range tracer.rules {
		_, done := values[rule.ref.String()]
		if !done && len(rule.source.Head.Args) == 0 && (req.All || rule.entered) {
			evaluate(rule.ref, !rule.entered)
		}
	}
	answer := p.report(req)
	answer["rules"] = tracer.describe(values, input)
	return answer, ctx.Err()
}
