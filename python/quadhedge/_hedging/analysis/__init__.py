"""What a solved hedge is asked afterwards: ledgers, scenarios, reasons and plots."""
