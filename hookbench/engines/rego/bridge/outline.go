package main

import (
	"bytes"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"
)

// outline is what a module declares and calls.
type outline struct {
	V0      bool          `json:"v0"`
	Package named         `json:"package"`
	Imports []imported    `json:"imports"`
	Rules   []ruleOutline `json:"rules"`
	Calls   []named       `json:"calls"`
}

type named struct {
	place
	Name string `json:"name"`
}

type imported struct {
	named
	Alias string `json:"alias"`
}

type ruleOutline struct {
	named
	EndLine   int      `json:"end_line"`
	Arguments []string `json:"arguments"`
	Default   bool     `json:"default"`
	Values    []shape  `json:"values"`
}

// shape is what the source shows of a value without evaluating it.
type shape struct {
	place
	// Type is empty if it is not known.
	Type string `json:"type"`
	// Fields is nil unless the value is written as an object, and all its keys as strings.
	Fields map[string]shape `json:"fields"`
}

func outlineOf(module *ast.Module) outline {
	found := outline{
		V0:      module.RegoVersion() == ast.RegoV0,
		Package: named{placeOf(module.Package.Location), strings.TrimPrefix(module.Package.Path.String(), "data.")},
		Imports: []imported{},
		Rules:   []ruleOutline{},
		Calls:   []named{},
	}
	for _, one := range module.Imports {
		found.Imports = append(found.Imports, imported{named{placeOf(one.Location), one.Path.String()}, string(one.Name())})
	}
	for _, rule := range module.Rules {
		found.Rules = append(found.Rules, ruleOutlineOf(rule))
	}
	ast.NewGenericVisitor(func(node any) bool {
		var operator *ast.Term
		if expr, ok := node.(*ast.Expr); ok && expr.IsCall() {
			operator = expr.OperatorTerm()
		} else if call, ok := node.(ast.Call); ok {
			operator = call[0]
		}
		if operator != nil {
			if builtin := ast.BuiltinMap[operator.String()]; builtin == nil || builtin.Infix == "" {
				found.Calls = append(found.Calls, named{placeOf(operator.Location), operator.String()})
			}
		}
		return false
	}).Walk(module)
	return found
}

func ruleName(rule *ast.Rule) string {
	return rule.Head.Ref().GroundPrefix().String()
}

func ruleOutlineOf(rule *ast.Rule) ruleOutline {
	found := ruleOutline{
		named:     named{placeOf(rule.Location), ruleName(rule)},
		Arguments: []string{},
		Default:   rule.Default,
	}
	for _, argument := range rule.Head.Args {
		found.Arguments = append(found.Arguments, string(argument.Location.Text))
	}
	for branch := rule; branch != nil; branch = branch.Else {
		found.EndLine = max(found.EndLine, branch.Location.Row+bytes.Count(branch.Location.Text, []byte("\n")))
		value := shape{Type: "object"}
		if branch.Head.Ref().IsGround() && branch.Head.Value == nil {
			value.Type = "set"
		} else if branch.Head.Ref().IsGround() {
			value = shapeOf(branch.Head.Value)
		}
		if value.File == "" {
			value.place = placeOf(branch.Location)
		}
		found.Values = append(found.Values, value)
	}
	return found
}

func shapeOf(term *ast.Term) shape {
	found := shape{place: placeOf(term.Location)}
	switch value := term.Value.(type) {
	case ast.Var, ast.Ref:
	case *ast.TemplateString:
		found.Type = "string"
	case ast.Call:
		if builtin := ast.BuiltinMap[value[0].String()]; builtin != nil {
			switch result := builtin.Decl.Result().(type) {
			case types.String, types.Number, types.Boolean:
				found.Type = result.String()
			}
		}
	case ast.Object:
		found.Type, found.Fields = "object", map[string]shape{}
		for _, key := range value.Keys() {
			name, isString := key.Value.(ast.String)
			if !isString {
				found.Fields = nil
				break
			}
			found.Fields[string(name)] = shapeOf(value.Get(key))
		}
	default:
		found.Type = strings.TrimSuffix(ast.ValueName(value), "comprehension")
	}
	return found
}
