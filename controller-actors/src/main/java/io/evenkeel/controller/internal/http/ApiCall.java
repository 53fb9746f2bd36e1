package io.evenkeel.controller.internal.http;

import akka.http.javadsl.model.HttpRequest;
import java.util.List;
import java.util.Optional;

/** A request that has passed the guard, with its whole body. */
record ApiCall(ApiEndpoint endpoint, HttpRequest request, List<String> segments, String body) {

  String segment(String name) {
    return segments.get(endpoint.segments().indexOf("{" + name + "}"));
  }

  Optional<String> parameter(String name) {
    return request.getUri().query().get(name);
  }

  int number(String name, int fallback, int least, int most) {
    String text = parameter(name).orElse(Integer.toString(fallback));
    long number = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
    if (number < least || number > most) {
      throw new ApiException(
          400, "'" + name + "' must be a whole number from " + least + " to " + most);
    }
    return (int) number;
  }
}
