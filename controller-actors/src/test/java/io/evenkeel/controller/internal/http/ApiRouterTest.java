package io.evenkeel.controller.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class ApiRouterTest {
  private record Route(String method, String path, boolean open, List<String> parameters) {}

  @Test
  void theOpenApiFileHasExactlyTheRoutesWithTheirGuardsAndParameters() throws IOException {
    JsonNode file = new YAMLMapper().readTree(ApiRouter.class.getResourceAsStream("openapi.yaml"));
    List<Route> documented = new ArrayList<>();
    for (var path : file.get("paths").properties()) {
      for (var method : path.getValue().properties()) {
        if (!method.getKey().equals("parameters")) {
          documented.add(
              new Route(
                  method.getKey().toUpperCase(Locale.ROOT),
                  path.getKey(),
                  method.getValue().has("security"),
                  method.getValue().path("parameters").findValuesAsText("name")));
        }
      }
    }

    assertThat(ApiRouter.endpoints(null, null, null, null, null))
        .filteredOn(one -> !List.of("/", "/assets/{file}").contains(one.path()))
        .map(one -> new Route(one.method(), one.path(), one.open(), one.parameters()))
        .containsExactlyInAnyOrderElementsOf(documented);
  }
}
