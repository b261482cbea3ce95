package main

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

// No policy may reach the network, the environment or a file.

var withheld = []*ast.Builtin{ast.HTTPSend, ast.NetLookupIPAddr, ast.OPARuntime}

// capabilities are OPA's own, without what is withheld and without the built-ins that Regal registers.
var capabilities = sync.OnceValue(func() *ast.Capabilities {
	all := ast.CapabilitiesForThisVersion()
	all.AllowNet = []string{}
	all.Builtins = slices.DeleteFunc(slices.Clone(ast.DefaultBuiltins[:]), func(builtin *ast.Builtin) bool {
		return slices.Contains(withheld, builtin)
	})
	return all
})

type noNetwork struct{}

func (noNetwork) RoundTrip(*http.Request) (*http.Response, error) {
	return nil, errors.New("policies have no network access")
}

// seal closes what capabilities leave open: the JSON Schema built-ins follow `$ref` to URLs and files.
func seal() {
	http.DefaultTransport = noNetwork{}
	for name, operand := range map[string]int{ast.JSONSchemaVerify.Name: 0, ast.JSONMatchSchema.Name: 1} {
		original := topdown.GetBuiltin(name)
		topdown.RegisterBuiltinFunc(name, func(
			ctx topdown.BuiltinContext, operands []*ast.Term, found func(*ast.Term) error,
		) error {
			schema, _ := ast.JSON(operands[operand].Value)
			if text, isText := schema.(string); isText {
				_ = json.NewDecoder(strings.NewReader(text)).Decode(&schema)
			}
			if namesFile(schema, "") {
				return errors.New("policies cannot read files")
			}
			return original(ctx, operands, found)
		})
	}
}

func namesFile(schema any, key string) bool {
	switch value := schema.(type) {
	case string:
		isAddress := slices.Contains([]string{"$ref", "$id", "id", "$schema"}, key)
		return isAddress && strings.HasPrefix(strings.ToLower(value), "file:")
	case []any:
		return slices.ContainsFunc(value, func(item any) bool { return namesFile(item, "") })
	case map[string]any:
		for key, member := range value {
			if namesFile(member, key) {
				return true
			}
		}
	}
	return false
}
