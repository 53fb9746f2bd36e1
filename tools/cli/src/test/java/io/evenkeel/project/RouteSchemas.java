package io.evenkeel.project;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** An OpenAPI file's routes, parameters and JSON fields, as facts for a {@link ReleasedList}. */
final class RouteSchemas {
  private final JsonNode file;
  private final Set<String> facts = new TreeSet<>();

  private RouteSchemas(JsonNode file) {
    this.file = file;
  }

  static Set<String> of(JsonNode file) {
    RouteSchemas routes = new RouteSchemas(file);
    for (var path : file.required("paths").properties()) {
      for (var method : path.getValue().properties()) {
        if (!method.getKey().equals("parameters")) {
          routes.addRoute(
              method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey(), method.getValue());
        }
      }
    }
    return routes.facts;
  }

  private void addRoute(String route, JsonNode operation) {
    facts.add(route);
    if (!operation.has("security")) {
      facts.add(route + " requires the token");
    }
    for (JsonNode given : operation.path("parameters")) {
      JsonNode parameter = resolve(given);
      String name = "?" + parameter.required("name").asText();
      addSchema(route + " " + name, parameter.path("schema"));
      if (parameter.path("required").asBoolean()) {
        facts.add(route + " requires " + name);
      }
    }
    JsonNode body = schemaOf(operation.path("requestBody"));
    addSchema(route + " body", body);
    resolve(body)
        .path("required")
        .forEach(name -> facts.add(route + " requires body." + name.asText()));
    operation
        .path("responses")
        .forEachEntry(
            (status, response) -> {
              facts.add(route + " " + status);
              addSchema(route + " " + status + " ", schemaOf(response));
            });
  }

  private void addSchema(String where, JsonNode given) {
    if (given.isMissingNode()) {
      return;
    }
    String reference = given.path("$ref").asText();
    if (!reference.isEmpty()) {
      // Under its own name, so that a schema of many routes is listed once.
      String name = reference.substring(reference.lastIndexOf('/') + 1);
      facts.add(where.strip() + " is " + name);
      addSchema(name, resolve(given));
      return;
    }
    facts.add(where.strip() + " is " + given.required("type").toString().replace("\"", ""));
    given.path("enum").forEach(value -> facts.add(where + " may be " + value));
    given.path("properties").forEachEntry((name, field) -> addSchema(where + "." + name, field));
    addSchema(where + "[]", given.path("items"));
  }

  private JsonNode schemaOf(JsonNode message) {
    return resolve(message).path("content").path("application/json").path("schema");
  }

  private JsonNode resolve(JsonNode node) {
    return node.has("$ref") ? file.requiredAt(node.get("$ref").asText().substring(1)) : node;
  }
}
