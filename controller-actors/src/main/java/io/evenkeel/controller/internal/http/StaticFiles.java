package io.evenkeel.controller.internal.http;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** The dashboard's files and the OpenAPI file. They hold no data, so they need no token. */
final class StaticFiles {
  private static final String OWN = "/io/evenkeel/controller/internal/http/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=UTF-8",
          "css", "text/css; charset=UTF-8",
          "js", "text/javascript; charset=UTF-8",
          "svg", "image/svg+xml",
          "yaml", "text/yaml; charset=UTF-8");

  private StaticFiles() {}

  static List<ApiEndpoint> endpoints() {
    return List.of(
        ApiEndpoint.of("GET", "/", call -> completedFuture(file(OWN + "dashboard/index.html")))
            .withoutToken(),
        ApiEndpoint.of(
                "GET", "/assets/{file}", call -> completedFuture(asset(call.segment("file"))))
            .withoutToken(),
        ApiEndpoint.of(
                "GET", "/api/v1/openapi.yaml", call -> completedFuture(file(OWN + "openapi.yaml")))
            .withoutToken());
  }

  private static HttpResponse asset(String name) {
    if (!name.matches("\\w+(\\.\\w+){0,2}\\.(js|css|svg)")) {
      throw missing();
    }
    return file((name.startsWith("uPlot.") ? UPLOT : OWN + "dashboard/") + name);
  }

  private static HttpResponse file(String resource) {
    String type = requireNonNull(TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)));
    try (InputStream in = StaticFiles.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw missing();
      }
      return HttpResponse.create().withEntity(ContentTypes.parse(type), in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ApiException missing() {
    return new ApiException(404, "there is no such file");
  }
}
