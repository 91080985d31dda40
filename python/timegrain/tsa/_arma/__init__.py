"""The functions that `arima_process` exports."""
