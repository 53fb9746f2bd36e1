package io.evenkeel.controller.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.ws.WebSocket;
import io.evenkeel.controller.internal.Controller;
import io.evenkeel.controller.internal.node.Actors;
import io.evenkeel.controller.internal.node.Membership;
import io.evenkeel.protocol.internal.wire.Wire;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The endpoints about the node itself and its cluster. */
final class NodeApi {
  private static final ContentType PROMETHEUS =
      ContentTypes.parse("text/plain; version=0.0.4; charset=utf-8");

  private final Actors actors;
  private final Membership membership;
  private final WorkerLinks links;

  /** Made at the first scrape, which an embedded node may never get. */
  private @Nullable Metrics metrics;

  NodeApi(Actors actors, Membership membership, WorkerLinks links) {
    this.actors = actors;
    this.membership = membership;
    this.links = links;
  }

  List<Endpoint> endpoints() {
    return List.of(
        Endpoint.of("GET", "/health", call -> health()).withoutToken(),
        Endpoint.of("GET", "/metrics", call -> actors.listed().thenApplyAsync(this::scrape)),
        Endpoint.of("GET", "/api/v1/cluster", this::cluster),
        Endpoint.of("GET", Wire.LINK_PATH, this::link));
  }

  private CompletionStage<HttpResponse> health() {
    if (!membership.up()) {
      return completedFuture(Json.response(503, new Health("joining", 0, 0)));
    }
    return actors
        .coordinatorsHere()
        .thenApply(count -> Json.response(200, new Health("up", membership.size(), count)));
  }

  private synchronized HttpResponse scrape(List<Controller.Listed> operators) {
    if (metrics == null) {
      metrics = new Metrics();
    }
    String text = metrics.scrape(operators, membership.size(), links);
    return HttpResponse.create().withEntity(PROMETHEUS, text.getBytes(UTF_8));
  }

  private CompletionStage<HttpResponse> cluster(Call call) {
    String askedAs = call.request().getHeader("host").map(HttpHeader::value).orElse("localhost");
    return completedFuture(Json.response(200, new Views.Cluster(membership.nodes(askedAs))));
  }

  private CompletionStage<HttpResponse> link(Call call) {
    return completedFuture(WebSocket.handleWebSocketRequestWith(call.request(), links.open()));
  }
}
