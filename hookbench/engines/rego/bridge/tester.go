package main

import (
	"context"
	"math"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/cover"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"
	"github.com/open-policy-agent/opa/v1/tester"
)

func testOp(ctx context.Context, req *request) (result, error) {
	p := compile(req.Modules)
	answer := p.report(req)
	if len(p.problems) > 0 {
		return answer, nil
	}
	store, coverage := inmem.New(), cover.New()
	txn := storage.NewTransactionOrDie(ctx, store)
	defer store.Abort(ctx, txn)
	// The runner adds stages to its compiler, so it cannot share ours. The caller keeps the deadline.
	runner := tester.NewRunner().SetCompiler(newCompiler()).SetModules(p.modules).SetStore(store).
		CapturePrintOutput(true).SetTimeout(math.MaxInt64)
	if req.Cover {
		runner.SetCoverageQueryTracer(coverage)
	}
	results, err := runner.RunTests(ctx, txn)
	if err != nil {
		answer["errors"] = problemsOf(err)
		return answer, nil
	}
	tests := []result{}
	for one := range results {
		failedCases := []string{}
		for path, sub := range one.SubResults.Iter {
			if sub.Fail && len(sub.SubResults) == 0 {
				keys := ast.Ref{ast.VarTerm(one.Name)}
				for _, key := range path {
					keys = append(keys, ast.StringTerm(key))
				}
				failedCases = append(failedCases, keys.String())
			}
		}
		tests = append(tests, result{
			"at": placeOf(one.Location), "package": one.Package, "name": one.Name,
			"failed": one.Fail, "skipped": one.Skip, "errors": problemsOf(one.Error), "failed_cases": failedCases,
			"output": string(one.Output[:min(len(one.Output), maxPrintedBytes)]), "seconds": one.Duration.Seconds(),
		})
	}
	answer["tests"] = tests
	if req.Cover {
		answer["coverage"] = coverage.Report(p.modules).Files
	}
	return answer, ctx.Err()
}
