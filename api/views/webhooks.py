import json
from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.links import link
from api.http.operation import operation
from api.http.paging import Page, page_of, paged
from api.shapes.fields import OptionalText, actor_name
from fieldops.access import Actor
from weighting.models import Delivery, Webhook
from weighting.webhooks import actions
from weighting.webhooks.messages import RunEvent


class WebhookSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField(allow_blank=True)
    url = serializers.CharField(help_text="Where its messages go.")
    events = serializers.ListField(child=serializers.ChoiceField([event.value for event in RunEvent]))
    active = serializers.BooleanField()
    actor = actor_name()
    created_at = serializers.DateTimeField()


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(
        allow_null=True, help_text="Shown once. In the answer to a resend it is null."
    )


class DeliveryAttemptSerializer(serializers.Serializer):
    started_at = serializers.DateTimeField()
    seconds = serializers.FloatField(allow_null=True, help_text="Null while it lasts, or if it was cut off.")
    status = serializers.IntegerField(allow_null=True, help_text="The receiver's HTTP status.")
    error = OptionalText(help_text="A code, such as `timeout` or `refused`.")
    message = OptionalText()


class DeliverySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    url = serializers.SerializerMethodField()
    state = serializers.ChoiceField(Delivery.State.values)
    message_id = serializers.CharField(help_text="The `webhook-id` header, which is the same in every try.")
    event = serializers.CharField()
    payload = serializers.SerializerMethodField()
    created_at = serializers.DateTimeField()
    next_attempt_at = serializers.DateTimeField(source="due_at", allow_null=True)
    attempts = DeliveryAttemptSerializer(many=True)

    def get_url(self, delivery: Delivery) -> str:
        parts = {"id": delivery.webhook_id, "delivery": delivery.pk}
        return link(self.context["request"], "delivery", slug=self.context["actor"].study.slug, **parts)

    def get_payload(self, delivery: Delivery) -> dict[str, Any]:
        return json.loads(delivery.body)


class Webhooks(APIView):
    @operation("list_webhooks", "The study's webhooks", query=Page, answer=page_of(WebhookSerializer))
    def get(self, actor: Actor, query: Page) -> Any:
        return paged(self.request, actions.study_webhooks(actor), query)

    @operation(
        "add_webhook",
        "Have a URL told when a run succeeds or fails",
        body=actions.NewWebhook,
        answer=WebhookWithSecretSerializer,
        status=201,
    )
    def post(self, actor: Actor, body: actions.NewWebhook) -> Webhook:
        """Messages are signed by the Standard Webhooks specification."""
        return actions.add_webhook(actor, body)


class OneWebhook(APIView):
    @operation("get_webhook", "A webhook", answer=WebhookSerializer)
    def get(self, actor: Actor, id: int) -> Webhook:
        return actions.find_webhook(actor, id)

    @operation(
        "change_webhook", "Change or pause a webhook", body=actions.WebhookChange, answer=WebhookSerializer
    )
    def patch(self, actor: Actor, id: int, body: actions.WebhookChange) -> Webhook:
        return actions.change_webhook(actor, id, body)

    @operation("remove_webhook", "Remove a webhook, and drop its queued messages", status=204)
    def delete(self, actor: Actor, id: int) -> None:
        actions.remove_webhook(actor, id)


class Secret(APIView):
    @operation("replace_webhook_secret", "Replace a webhook's secret", answer=WebhookWithSecretSerializer)
    def post(self, actor: Actor, id: int) -> Webhook:
        """For 24 hours, messages are signed with the old secret as well."""
        return actions.replace_secret(actor, id)


class Ping(APIView):
    @operation("ping_webhook", "Send a test message, once", answer=DeliverySerializer, status=202)
    def post(self, actor: Actor, id: int) -> Delivery:
        return actions.ping(actor, id)


class Deliveries(APIView):
    @operation(
        "list_deliveries", "A webhook's log, newest first", query=Page, answer=page_of(DeliverySerializer)
    )
    def get(self, actor: Actor, id: int, query: Page) -> Any:
        return paged(self.request, actions.delivery_log(actions.find_webhook(actor, id)), query, "-pk")


class OneDelivery(APIView):
    @operation("get_delivery", "A message, with each try at delivering it", answer=DeliverySerializer)
    def get(self, actor: Actor, id: int, delivery: int) -> Delivery:
        return actions.find_delivery(actions.find_webhook(actor, id), delivery)


class Redelivery(APIView):
    @operation("redeliver", "Send a message again", answer=DeliverySerializer, status=202)
    def post(self, actor: Actor, id: int, delivery: int) -> Delivery:
        return actions.redeliver(actor, id, delivery)
