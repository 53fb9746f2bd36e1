package io.evenkeel.integration.operate;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** Holds answers against the OpenAPI file: each has exactly the fields that the file gives it. */
final class OpenApiCheck {
  private final JsonNode file;
  private final Set<String> unseen = new TreeSet<>();

  OpenApiCheck(String yaml) throws IOException {
    file = new YAMLMapper().readTree(yaml);
    for (var path : file.get("paths").properties()) {
      for (var method : path.getValue().properties()) {
        for (var response : method.getValue().path("responses").properties()) {
          if (response.getKey().startsWith("2") && !schemaOf(response.getValue()).isMissingNode()) {
            unseen.add(method.getKey() + " " + path.getKey() + " " + response.getKey());
          }
        }
      }
    }
  }

  /** The successes in JSON that no checked answer has shown. */
  Set<String> unseen() {
    return unseen;
  }

  JsonNode check(HttpResponse<String> response) throws IOException {
    String method = response.request().method().toLowerCase(Locale.ROOT);
    String path =
        response
            .uri()
            .getRawPath()
            .replaceFirst("/topologies/[^/]+", "/topologies/{topology}")
            .replaceFirst("/operators/[^/]+", "/operators/{operator}");
    JsonNode responses = file.required("paths").required(path).required(method).get("responses");
    String status = Integer.toString(response.statusCode());
    JsonNode body = ControllerFixture.JSON.readTree(response.body());
    match(body, schemaOf(responses.required(status.startsWith("2") ? status : "default")), path);
    unseen.remove(method + " " + path + " " + status);
    return body;
  }

  private JsonNode schemaOf(JsonNode response) {
    return resolve(response).path("content").path("application/json").path("schema");
  }

  private JsonNode resolve(JsonNode node) {
    return node.has("$ref") ? file.requiredAt(node.get("$ref").asText().substring(1)) : node;
  }

  private void match(JsonNode value, JsonNode given, String where) {
    JsonNode schema = resolve(given);
    JsonNode type = schema.required("type");
    assertThat(
            type.isArray()
                ? type.valueStream().map(JsonNode::asText).toList()
                : List.of(type.asText()))
        .as(where)
        .containsAnyElementsOf(
            value.isIntegralNumber()
                ? List.of("integer", "number")
                : List.of(value.getNodeType().name().toLowerCase(Locale.ROOT)));
    if (schema.has("enum")) {
      assertThat(schema.get("enum")).as(where).contains(value);
    } else if (value.isArray()) {
      value.forEach(item -> match(item, schema.get("items"), where + "[]"));
    } else if (value.isObject()) {
      JsonNode fields = schema.get("properties");
      assertThat(names(value)).as(where).isEqualTo(names(fields));
      value.forEachEntry((name, field) -> match(field, fields.get(name), where + "." + name));
    }
  }

  private static Set<String> names(JsonNode object) {
    Set<String> names = new TreeSet<>();
    object.fieldNames().forEachRemaining(names::add);
    return names;
  }
}
