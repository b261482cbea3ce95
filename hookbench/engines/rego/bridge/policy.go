package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/topdown"
)

type place struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

func placeOf(location *ast.Location) place {
	if location == nil {
		return place{"", 1, 1}
	}
	return place{location.File, max(location.Row, 1), max(location.Col, 1)}
}

type problem struct {
	place
	Code    string `json:"code"`
	Message string `json:"message"`
	// Text is the source at the place.
	Text string `json:"text"`
}

func problemAt(location *ast.Location, code, message string) problem {
	found := problem{place: placeOf(location), Code: code, Message: message}
	if location != nil {
		found.Text = clip(string(location.Text))
	}
	return found
}

func problemsOf(err error) []problem {
	found := []problem{}
	if many, ok := errors.AsType[rego.Errors](err); ok {
		for _, one := range many {
			found = append(found, problemsOf(one)...)
		}
	} else if many, ok := errors.AsType[ast.Errors](err); ok {
		for _, one := range many {
			found = append(found, problemsOf(one)...)
		}
	} else if one, ok := errors.AsType[*ast.Error](err); ok {
		message := one.Message
		if _, onlyPoints := one.Details.(*ast.ParserErrorDetail); one.Details != nil && !onlyPoints {
			for _, line := range one.Details.Lines() {
				message += "\n" + line
			}
		}
		found = append(found, problemAt(one.Location, one.Code, message))
	} else if one, ok := errors.AsType[*topdown.Error](err); ok {
		found = append(found, problemAt(one.Location, one.Code, one.Message))
	} else if err != nil {
		found = append(found, problemAt(nil, ast.CompileErr, err.Error()))
	}
	return found
}

type parsed struct {
	module *ast.Module
	err    error
}

// Each entry counts for a little more than its text, so that tiny ones cannot pile up.
const entryBytes = 4 << 10

var (
	modules  = cache[parsed]{budget: 256 << 10}
	policies = cache[*policy]{budget: 128 << 10}
)

// parse reads Rego v1, or else v0. What is neither gets v1's errors.
func parse(name, text string) parsed {
	found, _ := modules.get(name+"\x00"+text, len(text)+entryBytes, func() parsed {
		options := ast.ParserOptions{RegoVersion: ast.RegoV1, ProcessAnnotation: true}
		module, err := ast.ParseModuleWithOpts(name, text, options)
		if err != nil {
			options.RegoVersion = ast.RegoV0
			if old, oldErr := ast.ParseModuleWithOpts(name, text, options); oldErr == nil {
				return parsed{old, nil}
			}
		}
		return parsed{module, err}
	})
	return found
}

type policy struct {
	modules  map[string]*ast.Module
	compiler *ast.Compiler
	problems []problem
}

func newCompiler() *ast.Compiler {
	return ast.NewCompiler().WithCapabilities(capabilities()).WithEnablePrintStatements(true).SetErrorLimit(100)
}

func compile(sources map[string]string) *policy {
	names := slices.Sorted(maps.Keys(sources))
	digest, size := sha256.New(), entryBytes
	for _, name := range names {
		written, _ := fmt.Fprintf(digest, "%q%d:%s", name, len(sources[name]), sources[name])
		size += written
	}
	compiled, _ := policies.get(string(digest.Sum(nil)), size, func() *policy {
		p := &policy{modules: map[string]*ast.Module{}, problems: []problem{}}
		for _, name := range names {
			file := parse(name, sources[name])
			for _, found := range problemsOf(file.err) {
				found.File = name
				p.problems = append(p.problems, found)
			}
			if file.err == nil {
				p.modules[name] = file.module
			}
		}
		if len(p.problems) == 0 {
			p.compiler = newCompiler()
			p.compiler.Compile(p.modules)
			p.problems = problemsOf(p.compiler.Errors)
		}
		return p
	})
	return compiled
}

// report starts the answer to any request that compiles.
func (p *policy) report(req *request) result {
	answer := result{"errors": p.problems}
	if req.Outline {
		outlines := map[string]outline{}
		for name, module := range p.modules {
			outlines[name] = outlineOf(module)
		}
		answer["modules"] = outlines
	}
	return answer
}

func compileOp(_ context.Context, req *request) (result, error) {
	return compile(req.Modules).report(req), nil
}
