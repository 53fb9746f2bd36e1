package io.evenkeel.controller.internal.http;

/** Ends a request with an HTTP status and one line for the caller. */
final class ApiException extends RuntimeException {
  private final int status;

  ApiException(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  int status() {
    return status;
  }
}
