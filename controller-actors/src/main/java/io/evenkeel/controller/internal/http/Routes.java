package io.evenkeel.controller.internal.http;

import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.StatusCode;
import akka.http.javadsl.model.StatusCodes;
import akka.http.javadsl.server.AllDirectives;
import akka.http.javadsl.server.PathMatchers;
import akka.http.javadsl.server.Route;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.node.Actors;
import io.evenkeel.controller.internal.node.Membership;
import io.evenkeel.protocol.internal.wire.Wire;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The node's HTTP routes. */
public final class Routes extends AllDirectives {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Actors actors;
  private final Membership membership;

  public Routes(Actors actors, Membership membership) {
    this.actors = actors;
    this.membership = membership;
  }

  public Route all() {
    return concat(
        path(PathMatchers.separateOnSlashes(Wire.LINK_PATH.substring(1)), this::link),
        path("health", () -> get(() -> completeWithFuture(health()))),
        path(
            PathMatchers.separateOnSlashes("api/v1/topologies")
                .slash(PathMatchers.segment())
                .slash("operators")
                .slash(PathMatchers.segment()),
            (topology, operator) -> get(() -> completeWithFuture(status(topology, operator)))));
  }

  private CompletionStage<HttpResponse> health() {
    if (!membership.up()) {
      return CompletableFuture.completedFuture(joining());
    }
    return actors
        .coordinatorsHere()
        .thenApply(count -> json(StatusCodes.OK, new Health("up", membership.size(), count)));
  }

  private static HttpResponse joining() {
    return json(StatusCodes.SERVICE_UNAVAILABLE, new Health("joining", 0, 0));
  }

  private Route link() {
    if (!membership.up()) {
      // The worker then tries the next node, where its frames would not just wait.
      return complete(joining());
    }
    return extractMaterializer(
        materializer -> handleWebSocketMessages(WorkerLink.open(actors, materializer)));
  }

  private CompletionStage<HttpResponse> status(String topology, String operator) {
    return actors
        .operators()
        .thenCompose(
            known ->
                known.stream()
                    .map(OperatorStatus::id)
                    .filter(id -> id.topology().equals(topology) && id.operator().equals(operator))
                    .findFirst()
                    .map(id -> actors.status(id).thenApply(status -> json(StatusCodes.OK, status)))
                    .orElseGet(() -> unknown(topology + "/" + operator)));
  }

  private static CompletionStage<HttpResponse> unknown(String name) {
    return CompletableFuture.completedFuture(
        json(StatusCodes.NOT_FOUND, Map.of("error", "there is no operator " + name)));
  }

  private static HttpResponse json(StatusCode code, Object body) {
    try {
      return HttpResponse.create()
          .withStatus(code)
          .withEntity(ContentTypes.APPLICATION_JSON, JSON.writeValueAsBytes(body));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
