package main

import (
	"context"
	"time"

	"github.com/open-policy-agent/opa/v1/metrics"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/topdown"
)

// No input is begun after this long, so that each has nearly the whole deadline to itself.
const eachWithin = 50 * time.Millisecond

// eachOp prepares a query once, and answers it for the first inputs in the payload. The answer for an
// input that is not JSON is null.
func eachOp(ctx context.Context, req *request) (result, error) {
	p := compile(req.Modules)
	answer := p.report(req)
	if len(p.problems) > 0 {
		return answer, nil
	}
	var output printed
	var builtinErrors []topdown.Error
	query, err := rego.New(queryOptions(p, req, &output, &builtinErrors)...).PrepareForEval(ctx)
	if err != nil {
		return nil, err
	}
	answers, rest, started := []result{}, req.payload, time.Now()
	for _, size := range req.Sizes {
		var one result
		if input, err := decode(rest[:size]); err == nil {
			output, builtinErrors = printed{lines: []string{}}, nil
			results, err := query.Eval(ctx, rego.EvalParsedInput(input.Value), rego.EvalMetrics(metrics.NoOp()))
			one = evaluated(results, err, output, builtinErrors)
		}
		answers, rest = append(answers, one), rest[size:]
		if time.Since(started) > eachWithin {
			break
		}
	}
	answer["answers"] = answers
	return answer, nil
}
