package main

import (
	"context"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/format"
)

// formatOp formats each module. One in v0 is rewritten to what both v0 and v1 accept.
func formatOp(_ context.Context, req *request) (result, error) {
	texts := map[string]string{}
	for name, text := range req.Modules {
		file := parse(name, text)
		if file.err != nil {
			return result{"errors": problemsOf(file.err)}, nil
		}
		options := format.Opts{RegoVersion: ast.RegoV1}
		if file.module.RegoVersion() == ast.RegoV0 {
			options = format.Opts{RegoVersion: ast.RegoV0CompatV1, ParserOptions: &ast.ParserOptions{RegoVersion: ast.RegoV0}}
		}
		formatted, err := format.SourceWithOpts(name, []byte(text), options)
		if err != nil {
			return result{"errors": problemsOf(err)}, nil
		}
		texts[name] = string(formatted)
	}
	return result{"errors": []problem{}, "texts": texts}, nil
}
