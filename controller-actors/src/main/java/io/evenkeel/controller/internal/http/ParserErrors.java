package io.evenkeel.controller.internal.http;

import akka.event.LoggingAdapter;
import akka.http.ParsingErrorHandler;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.ErrorInfo;
import akka.http.scaladsl.model.StatusCode;
import akka.http.scaladsl.settings.ServerSettings;

/** Answers in JSON what Akka refuses before it is a request. {@code evenkeel.conf} names it. */
public final class ParserErrors extends ParsingErrorHandler {
  /** The error's detail is left out, since it quotes the request, which may hold the token. */
  @Override
  public HttpResponse handle(
      StatusCode status, ErrorInfo error, LoggingAdapter log, ServerSettings settings) {
    String cause = error.summary().lines().findFirst().orElse(status.reason());
    return ApiRouter.problem(status.intValue(), cause).addHeaders(ApiRouter.ALWAYS);
  }
}
