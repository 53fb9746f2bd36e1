package io.evenkeel.controller.internal.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import akka.http.scaladsl.model.EntityStreamException;
import akka.http.scaladsl.model.EntityStreamSizeException;
import akka.http.scaladsl.model.IllegalUriException;
import akka.pattern.StatusReply;
import akka.stream.Materializer;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.JournalProbe;
import io.evenkeel.controller.internal.cluster.JournalRetention;
import io.evenkeel.controller.internal.coordinator.Coordinator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Takes a request past the guard to its endpoint, and turns any failure into one line of JSON. */
public final class ApiRouter {
  private static final long BODY_WITHIN_MILLIS = 10_000;

  /** Sooner than Akka's own limit of 20 s, whose answer is not JSON. */
  private static final long ANSWER_WITHIN_MILLIS = 18_000;

  static final List<HttpHeader> ALWAYS =
      List.of(
          RawHeader.create(
              "Content-Security-Policy",
              "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
                  + " connect-src 'self'; base-uri 'none'; form-action 'none';"
                  + " frame-ancestors 'none'"),
          RawHeader.create("X-Content-Type-Options", "nosniff"),
          RawHeader.create("Referrer-Policy", "same-origin"),
          RawHeader.create("Cache-Control", "no-store"));

  private final ClusterMembership membership;
  private final NodeProblems problems;
  private final RequestGuard guard;
  private final Materializer materializer;
  private final List<ApiEndpoint> endpoints;

  public ApiRouter(
      ActorSystem<?> system,
      ClusterActors actors,
      ClusterMembership membership,
      JournalRetention retention,
      JournalProbe journal,
      RequestGuard guard) {
    this.membership = membership;
    this.problems = new NodeProblems(membership, journal);
    this.guard = guard;
    this.materializer = Materializer.matFromSystem(system);
    this.endpoints =
        endpoints(actors, membership, retention, new WorkerLinks(actors, materializer), problems);
  }

  static List<ApiEndpoint> endpoints(
      ClusterActors actors,
      ClusterMembership membership,
      JournalRetention retention,
      WorkerLinks links,
      NodeProblems problems) {
    return Stream.of(
            new NodeApi(actors, membership, links, problems).endpoints(),
            new OperatorApi(actors, problems).endpoints(),
            new JournalApi(retention).endpoints(),
            StaticFiles.endpoints())
        .flatMap(List::stream)
        .toList();
  }

  public CompletionStage<HttpResponse> serve(HttpRequest request) {
    return completedFuture(request)
        .thenCompose(this::dispatch)
        .orTimeout(ANSWER_WITHIN_MILLIS, TimeUnit.MILLISECONDS)
        .exceptionally(failure -> refusal(unwrapped(failure)))
        .thenApply(response -> response.addHeaders(ALWAYS));
  }

  private CompletionStage<HttpResponse> dispatch(HttpRequest request) {
    List<String> segments = new ArrayList<>();
    request.getUri().pathSegments().forEach(segments::add);
    ApiEndpoint endpoint;
    try {
      endpoint = admit(request, segments);
    } catch (ApiException | IllegalUriException e) {
      // Read and dropped, up to the limit, or the caller might not get to see the refusal.
      request.discardEntityBytes(materializer);
      throw e;
    }
    return request
        .entity()
        .toStrict(BODY_WITHIN_MILLIS, materializer)
        .thenApply(body -> new ApiCall(endpoint, request, segments, body.getData().utf8String()))
        .thenCompose(endpoint.handler());
  }

  private ApiEndpoint admit(HttpRequest request, List<String> segments) {
    guard.requireOwnSite(request);
    List<ApiEndpoint> there = endpoints.stream().filter(one -> one.matches(segments)).toList();
    if (there.isEmpty()) {
      throw new ApiException(404, "there is no such path; /api/v1/openapi.yaml lists them");
    }
    String method = request.method().value().equals("HEAD") ? "GET" : request.method().value();
    ApiEndpoint endpoint =
        there.stream()
            .filter(one -> one.method().equals(method))
            .findFirst()
            .orElseThrow(() -> wrongMethod(there));
    if (endpoint.open()) {
      return endpoint;
    }
    guard.requireToken(request);
    if (!membership.up() && endpoint.path().startsWith("/api/")) {
      // Workers and commands then try the next node.
      throw new ApiException(
          503,
          "this node has not joined its cluster yet"
              + problems.journal().problem().map(problem -> ", and " + problem).orElse(""));
    }
    if (!endpoint.parameters().containsAll(request.getUri().query().toMap().keySet())) {
      throw new ApiException(
          400,
          endpoint.parameters().isEmpty()
              ? "this path takes no query; an action's options go in its JSON body"
              : "the query may have only " + endpoint.parameters());
    }
    return endpoint;
  }

  private static ApiException wrongMethod(List<ApiEndpoint> there) {
    String allowed =
        there.stream()
            .map(one -> one.method().equals("GET") ? "GET, HEAD" : one.method())
            .collect(Collectors.joining(", "));
    return new ApiException(405, "this path takes only " + allowed, "Allow", allowed);
  }

  static Throwable unwrapped(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? unwrapped(cause) : failure;
  }

  private HttpResponse refusal(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof ApiException refusal) {
      return problem(refusal.status(), message).addHeaders(refusal.headers());
    } else if (failure instanceof StatusReply.ErrorMessage) {
      return message.equals(Coordinator.NO_WORKER) ? unavailable(message) : problem(409, message);
    } else if (failure instanceof EntityStreamSizeException tooLarge) {
      return problem(413, "a body may have " + tooLarge.limit() + " bytes at most");
    } else if (failure instanceof IllegalUriException || failure instanceof EntityStreamException) {
      return problem(400, "the query or the body is malformed");
    } else if (failure instanceof TimeoutException) {
      return unavailable("the request or its answer did not come in time; try again");
    }
    LoggerFactory.getLogger(ApiRouter.class).error("A request failed", failure);
    return problem(500, "the controller failed; its log has the cause");
  }

  /** A coordinator that cannot reach its journal seems slow, or to have no workers. */
  private HttpResponse unavailable(String symptom) {
    return problem(503, problems.journal().problem().orElse(symptom));
  }

  static HttpResponse problem(int status, String message) {
    return JsonBodies.response(status, new ApiViews.Problem(message));
  }
}
