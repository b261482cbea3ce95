"""Huawei Cloud RFS private hooks."""
