package io.evenkeel.controller.internal.node;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.ConnectionContext;
import akka.http.javadsl.Http;
import akka.http.javadsl.ServerBinding;
import akka.http.javadsl.ServerBuilder;
import akka.stream.Materializer;
import io.evenkeel.controller.internal.NodeStartException;
import io.evenkeel.controller.internal.http.ApiRouter;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** A node's HTTP server, which lasts until the node begins to stop. */
final class NodeServer {
  private static final Duration REQUESTS_END_WITHIN = Duration.ofMillis(200);

  private NodeServer() {}

  /** Answers the URL by which others reach it. */
  static URI start(ActorSystem<Void> system, NodeSettings settings, ApiRouter routes) {
    NodeAddress address = settings.listening();
    NodeTls tls = settings.access().tls();
    Materializer connections = Materializer.createMaterializer(system);
    ServerBuilder server =
        Http.get(system).newServerAt(address.host(), address.port()).withMaterializer(connections);
    if (tls != null) {
      server = server.enableHttps(ConnectionContext.httpsServer(tls.context()));
    }
    try {
      ServerBinding binding = server.bind(routes::serve).toCompletableFuture().join();
      hangUpFirst(system, binding, connections);
      return URI.create(
          (tls == null ? "http://" : "https://")
              + settings.address().host()
              + ":"
              + (settings.address().port() == 0
                  ? binding.localAddress().getPort()
                  : settings.address().port()));
    } catch (CompletionException e) {
      throw cannotListen(address.toString(), e);
    }
  }

  /**
   * A node that hands over can no longer pass frames on, so its workers must move to another at
   * once. Ending the server leaves WebSockets open; ending their materializer does not.
   */
  private static void hangUpFirst(
      ActorSystem<Void> system, ServerBinding binding, Materializer connections) {
    CoordinatedShutdown.get(system)
        .addTask(
            CoordinatedShutdown.PhaseServiceUnbind(),
            "hang-up",
            () ->
                binding
                    .terminate(REQUESTS_END_WITHIN)
                    .toCompletableFuture()
                    .completeOnTimeout(null, REQUESTS_END_WITHIN.toMillis(), TimeUnit.MILLISECONDS)
                    .handle(
                        (ended, failure) -> {
                          connections.shutdown();
                          return Done.done();
                        }));
  }

  static NodeStartException cannotListen(String where, Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String cause = String.valueOf(root.getMessage()).replaceFirst("^\\[.*\\] ", "");
    return new NodeStartException("cannot listen on " + where + ": " + cause, failure);
  }
}
