package io.evenkeel.controller.internal.http;

import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.headers.RawHeader;
import java.util.List;

/** Ends a request with an HTTP status and one line for the caller. */
final class ApiException extends RuntimeException {
  private final int status;
  private final List<HttpHeader> headers;

  ApiException(int status, String message) {
    this(status, message, List.of());
  }

  /** For a status that HTTP wants a header with. */
  ApiException(int status, String message, String header, String value) {
    this(status, message, List.of(RawHeader.create(header, value)));
  }

  private ApiException(int status, String message, List<HttpHeader> headers) {
    super(message, null, false, false);
    this.status = status;
    this.headers = headers;
  }

  int status() {
    return status;
  }

  List<HttpHeader> headers() {
    return headers;
  }
}
