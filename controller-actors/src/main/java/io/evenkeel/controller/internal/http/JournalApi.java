package io.evenkeel.controller.internal.http;

import akka.http.javadsl.model.HttpResponse;
import io.evenkeel.controller.internal.cluster.JournalRetention;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** The endpoint that lists what the journal holds. */
final class JournalApi {
  private final JournalRetention retention;

  /** One query at a time, on a thread that ends when there is none. */
  private final Executor queries =
      new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>());

  JournalApi(JournalRetention retention) {
    this.retention = retention;
  }

  List<ApiEndpoint> endpoints() {
    return List.of(
        ApiEndpoint.of(
            "GET", "/api/v1/journal", call -> CompletableFuture.supplyAsync(this::list, queries)));
  }

  private HttpResponse list() {
    try {
      return JsonBodies.response(200, JournalView.of(retention.keepMillis(), retention.contents()));
    } catch (SQLException e) {
      LoggerFactory.getLogger(JournalApi.class).warn("Cannot list the journal: {}", e.toString());
      throw new ApiException(
          503, "the journal's database cannot be read; the node's log has the cause");
    }
  }
}
