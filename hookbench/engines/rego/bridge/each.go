package main

import (
	"context"
	"sync"
	"time"

	"github.com/open-policy-agent/opa/v1/metrics"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/topdown"
)

// No input is begun after this long, so that each has nearly the whole deadline to itself.
const eachWithin = 50 * time.Millisecond

// The live heap is so small here that the collector would run every few inputs. It paces itself by this
// block too, which is never touched and so takes no memory of its own.
var makeHeadroom = sync.OnceValue(func() []byte { return make([]byte, 4<<20) })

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
	// One for all inputs: OPA would otherwise start a goroutine for each, to watch the context.
	stop := topdown.NewCancel()
	defer context.AfterFunc(ctx, stop.Cancel)()
	makeHeadroom()
	inputs := newDecoder()
	answers, rest, started := []result{}, req.payload, time.Now()
	for _, size := range req.Sizes {
		var one result
		if input, err := inputs.decode(rest[:size]); err == nil {
			output, builtinErrors = printed{lines: []string{}}, nil
			results, err := query.Eval(
				ctx, rego.EvalParsedInput(input.Value), rego.EvalMetrics(metrics.NoOp()), rego.EvalExternalCancel(stop),
			)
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
