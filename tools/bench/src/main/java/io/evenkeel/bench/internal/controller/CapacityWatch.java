package io.evenkeel.bench.internal.controller;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.ApiViews;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.ToLongFunction;
import org.HdrHistogram.Histogram;

/** Watches a loaded controller as a dashboard and Prometheus would, and keeps what it saw. */
public final class CapacityWatch {
  /** Milliseconds from the end of an operator's newest listed interval to the listing. */
  public final Histogram age = new Histogram(2);

  public final Histogram listMillis = new Histogram(2);
  public final Histogram scrapeMillis = new Histogram(2);
  public long missing;
  public double peakHeap;

  private final URI url;
  private final ControllerClient client;
  private final HttpClient http = HttpClient.newHttpClient();

  public CapacityWatch(URI url) {
    this.url = url;
    this.client = new ControllerClient(url.toString(), ControllerCredentials.NONE);
  }

  /** None if the node is too far behind to answer, which is a result and not a failure. */
  List<OperatorStatus> reporting() {
    ApiViews.Topologies all;
    try {
      all = client.call("GET", "/api/v1/topologies", null, ApiViews.Topologies.class);
    } catch (ControllerClient.Unserved e) {
      return List.of();
    }
    return all.topologies().stream()
        .flatMap(topology -> topology.operators().stream())
        .filter(operator -> operator.connected() && !operator.status().loads().isEmpty())
        .map(ApiViews.Operator::status)
        .toList();
  }

  public long total(ToLongFunction<OperatorStatus> figure) {
    return reporting().stream().mapToLong(figure).sum();
  }

  /** Lists the operators, and gives how many are missing or have figures older than this. */
  public int list(int expected, long oldestMillis) {
    long began = System.currentTimeMillis();
    List<OperatorStatus> seen = reporting();
    long now = System.currentTimeMillis();
    listMillis.recordValue(now - began);
    int behind = expected - seen.size();
    missing += behind;
    for (OperatorStatus status : seen) {
      long ended = (status.traffic().interval() + 1) * status.traffic().intervalMillis();
      age.recordValue(Math.max(0, now - ended));
      behind += now - ended > oldestMillis ? 1 : 0;
    }
    return behind;
  }

  public void scrape() {
    long began = System.currentTimeMillis();
    String text;
    try {
      HttpRequest request = HttpRequest.newBuilder(url.resolve("/metrics")).build();
      text = http.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join().body();
    } catch (CompletionException e) {
      throw new FailureException("the controller stopped answering", e);
    }
    scrapeMillis.recordValue(System.currentTimeMillis() - began);
    double heap =
        text.lines()
            .filter(line -> line.startsWith("jvm_memory_used_bytes{area=\"heap\""))
            .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
            .sum();
    peakHeap = Math.max(peakHeap, heap);
  }
}
