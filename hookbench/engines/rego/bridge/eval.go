package main

import (
	"context"
	"fmt"
	"maps"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/cover"
	"github.com/open-policy-agent/opa/v1/profiler"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"
	"github.com/open-policy-agent/opa/v1/topdown"
	"github.com/open-policy-agent/opa/v1/topdown/print"
	"github.com/open-policy-agent/opa/v1/util"
)

const maxPrintedBytes = 1 << 20

type printed struct {
	lines []string
	bytes int
}

func (p *printed) Print(_ print.Context, line string) error {
	if room := maxPrintedBytes - p.bytes; room >= len(line) {
		p.lines = append(p.lines, line)
	} else if room >= 0 {
		p.lines = append(p.lines, line[:room], "(output cut at 1 MB)")
	}
	p.bytes += len(line) + 1
	return nil
}

// load compiles the policy and decodes the input, side by side.
func load(req *request) (*policy, *ast.Term, error) {
	var input *ast.Term
	decoded := make(chan error, 1)
	go func() {
		var err error
		input, err = inputOf(req)
		decoded <- err
	}()
	p := compile(req.Modules)
	err := <-decoded
	return p, input, err
}

func queryOptions(p *policy, req *request, output *printed, builtinErrors *[]topdown.Error) []func(*rego.Rego) {
	return []func(*rego.Rego){
		rego.Compiler(p.compiler), rego.Query(req.Query), rego.Capabilities(capabilities()),
		rego.EnablePrintStatements(true), rego.PrintHook(output), rego.BuiltinErrorList(builtinErrors),
	}
}

func evaluated(results rego.ResultSet, err error, output printed, builtinErrors []topdown.Error) result {
	return result{
		"failures":       problemsOf(err),
		"results":        rows(results),
		"output":         output.lines,
		"builtin_errors": firstAtEachPlace(builtinErrors),
	}
}

func evalOp(ctx context.Context, req *request) (result, error) {
	p, input, err := load(req)
	if err != nil {
		return nil, err
	}
	answer := p.report(req)
	if len(p.problems) > 0 {
		return answer, nil
	}
	output := printed{lines: []string{}}
	var builtinErrors []topdown.Error
	options := queryOptions(p, req, &output, &builtinErrors)
	if input != nil {
		options = append(options, rego.ParsedInput(input.Value))
	}
	if module := p.modules[req.Within]; module != nil {
		options = append(options, rego.ParsedPackage(module.Package), rego.ParsedImports(module.Imports))
	}
	if req.Data != nil {
		store, conflicts, err := storeOf(ctx, req.Data, p)
		if err != nil || len(conflicts) > 0 {
			answer["failures"] = problemsOf(conflicts)
			return answer, err
		}
		options = append(options, rego.Store(store))
	}
	coverage, profile, reads := cover.New(), profiler.New(), readTracer{uses: map[*ast.Term][]use{}}
	for tracer, wanted := range map[topdown.QueryTracer]bool{coverage: req.Cover, profile: req.Profile, &reads: req.Reads} {
		if wanted {
			options = append(options, rego.QueryTracer(tracer))
		}
	}

	results, err := rego.New(options...).Eval(ctx)

	maps.Copy(answer, evaluated(results, err, output, builtinErrors))
	if req.Cover {
		answer["coverage"] = coverage.Report(p.modules).Files
	}
	if req.Profile {
		answer["profile"] = profile.ReportTopNResults(0, []string{"file", "line"})
	}
	if req.Reads {
		answer["reads"] = reads.report(input)
	}
	return answer, nil
}

func storeOf(ctx context.Context, data []byte, p *policy) (storage.Store, ast.Errors, error) {
	var documents map[string]any
	if err := util.UnmarshalJSON(data, &documents); err != nil {
		return nil, nil, fmt.Errorf("data must be an object: %w", err)
	}
	store := inmem.NewFromObject(documents)
	txn := storage.NewTransactionOrDie(ctx, store)
	defer store.Abort(ctx, txn)
	return store, ast.CheckPathConflicts(p.compiler, storage.NonEmpty(ctx, store, txn)), nil
}

func rows(results rego.ResultSet) []result {
	found := make([]result, len(results))
	for at, row := range results {
		values := make([]any, len(row.Expressions))
		for index, expression := range row.Expressions {
			values[index] = expression.Value
		}
		found[at] = result{"bindings": row.Bindings, "expressions": values}
	}
	return found
}

func firstAtEachPlace(errors []topdown.Error) []problem {
	found, seen := []problem{}, map[place]bool{}
	for _, one := range errors {
		if at := placeOf(one.Location); !seen[at] {
			seen[at] = true
			found = append(found, problemAt(one.Location, one.Code, clip(one.Message)))
		}
	}
	return found
}
