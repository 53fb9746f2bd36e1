package io.evenkeel.controller.internal.http;

import akka.http.javadsl.model.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One route, as data, so that a test can hold the OpenAPI file against it.
 *
 * @param path with {@code {name}} for a segment that varies
 * @param open whether it is served without the token
 * @param parameters those of the query; any other is refused
 */
record ApiEndpoint(
    String method,
    String path,
    boolean open,
    List<String> parameters,
    Function<ApiCall, CompletionStage<HttpResponse>> handler) {

  static ApiEndpoint of(
      String method, String path, Function<ApiCall, CompletionStage<HttpResponse>> handler) {
    return new ApiEndpoint(method, path, false, List.of(), handler);
  }

  ApiEndpoint withoutToken() {
    return new ApiEndpoint(method, path, true, parameters, handler);
  }

  ApiEndpoint taking(String... names) {
    return new ApiEndpoint(method, path, open, List.of(names), handler);
  }

  List<String> segments() {
    return path.equals("/") ? List.of() : List.of(path.substring(1).split("/", -1));
  }

  boolean matches(List<String> given) {
    List<String> own = segments();
    return own.size() == given.size()
        && IntStream.range(0, own.size())
            .allMatch(at -> own.get(at).startsWith("{") || own.get(at).equals(given.get(at)));
  }
}
