package io.evenkeel.controller.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.http.javadsl.model.AttributeKeys;
import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpResponse;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.Controller;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The endpoints about the node itself and its cluster. */
final class NodeApi {
  private static final ContentType PROMETHEUS =
      ContentTypes.parse("text/plain; version=0.0.4; charset=utf-8");

  private final ClusterActors actors;
  private final ClusterMembership membership;
  private final WorkerLinks links;
  private final NodeProblems problems;

  /** Made at the first scrape, which an embedded node may never get. */
  private @Nullable PrometheusMetrics metrics;

  NodeApi(
      ClusterActors actors,
      ClusterMembership membership,
      WorkerLinks links,
      NodeProblems problems) {
    this.problems = problems;
    this.actors = actors;
    this.membership = membership;
    this.links = links;
  }

  List<ApiEndpoint> endpoints() {
    return List.of(
        ApiEndpoint.of("GET", "/health", call -> health()).withoutToken(),
        ApiEndpoint.of("GET", "/health/ready", call -> health()).withoutToken(),
        ApiEndpoint.of(
                "GET",
                "/health/live",
                call -> completedFuture(JsonBodies.response(200, Map.of("status", "alive"))))
            .withoutToken(),
        ApiEndpoint.of("GET", "/metrics", call -> actors.overview().thenApplyAsync(this::scrape)),
        ApiEndpoint.of("GET", "/api/v1/cluster", this::cluster),
        ApiEndpoint.of("GET", WireCodec.LINK_PATH, this::link));
  }

  private CompletionStage<HttpResponse> health() {
    Optional<String> noJournal =
        problems.journal().problem().map(named -> "the journal's database is unavailable");
    if (!membership.up()) {
      NodeHealth joining =
          new NodeHealth("joining", 0, 0, noJournal.orElse("this node is in no cluster"));
      return completedFuture(JsonBodies.response(503, joining));
    }
    return actors
        .coordinatorsHere()
        .thenApply(
            count ->
                noJournal.isEmpty()
                    ? JsonBodies.response(200, new NodeHealth("up", membership.size(), count, null))
                    : JsonBodies.response(
                        503,
                        new NodeHealth("degraded", membership.size(), count, noJournal.get())));
  }

  private synchronized HttpResponse scrape(Controller.Operators operators) {
    if (metrics == null) {
      metrics = new PrometheusMetrics(membership, problems.journal(), links);
    }
    String text = metrics.scrape(operators);
    return HttpResponse.create().withEntity(PROMETHEUS, text.getBytes(UTF_8));
  }

  private CompletionStage<HttpResponse> cluster(ApiCall call) {
    String askedAs = call.request().getHeader("host").map(HttpHeader::value).orElse("localhost");
    return completedFuture(
        JsonBodies.response(200, new ApiViews.Cluster(membership.nodes(askedAs), problems.all(0))));
  }

  private CompletionStage<HttpResponse> link(ApiCall call) {
    if (call.request().getAttribute(AttributeKeys.webSocketUpgrade).isEmpty()) {
      throw new ApiException(400, "this path is the workers' WebSocket, and needs an upgrade");
    }
    return completedFuture(BinaryWebSocket.accept(call.request(), links.open()));
  }
}
